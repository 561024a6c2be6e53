"""A real request that ends in each error page."""

from contextlib import contextmanager

from django.db import connections
from django.db.backends.sqlite3.base import DatabaseWrapper
from django.test import override_settings
from django.urls import path
from django.views.decorators.http import require_GET

from tprflow import urls
from tprflow.errors import NotAllowed, Refused
from tprflow.urls import handler400, handler403, handler404, handler500  # noqa: F401

STATUSES = (400, 403, 404, 405, 409, 413, 500, 503)
SECRETS = {"new_password1": "open sesame", "code": "908172", "token": "feedbeef"}
TYPED = {"reasons": "Longer <b>trains</b>", "criteria": ["a", "c"], "blank": ""} | SECRETS


def raising(error):
    def view(request):
        raise error

    return view


urlpatterns = [
    path("403/", raising(NotAllowed("Only a planner may."))),
    path("405/", require_GET(raising(AssertionError()))),
    path("409/", raising(Refused("It has been decided."))),
    path("500/", raising(ZeroDivisionError())),
    *urls.urlpatterns,
]


@contextmanager
def no_database():
    """A real driver that cannot reach its database stands in for the tests' connection."""
    working = connections["default"]
    missing = {"NAME": "/no/such/folder/tprflow.sqlite3", "OPTIONS": {}}
    connections["default"] = DatabaseWrapper(working.settings_dict | missing)
    try:
        yield
    finally:
        connections["default"] = working


@override_settings(ROOT_URLCONF=__name__)
def page_for(status, world):
    client = world.client(world.planner)
    client.raise_request_exception = False
    if status == 400:
        return client.post("/", TYPED, headers={"host": "elsewhere.invalid"})
    if status == 413:
        with override_settings(DATA_UPLOAD_MAX_MEMORY_SIZE=20):
            return client.post("/", TYPED)
    if status == 503:
        with no_database():
            return client.post("/", TYPED)
    return client.post(f"/{status}/", TYPED)
