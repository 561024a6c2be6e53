"""Types and small tools for views."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest
from django.http.response import HttpResponseBase
from django.utils.http import url_has_allowed_host_and_scheme

from tprflow.accounts.models import User
from tprflow.files import store
from tprflow.files.models import StoredFile

# Types and small tools for views.


View = Callable[..., HttpResponseBase]


class Request(HttpRequest):
    """A request from someone who is signed in, as the middleware ensures."""

    user: User


def admin_only(view: View) -> View:
    @wraps(view)
    def checked(request: Request, **arguments: Any) -> HttpResponseBase:
        request.user.require_admin("open this page")
        return view(request, **arguments)

    return checked


def number_in(request: HttpRequest, name: str) -> int | None:
    """A whole number from the address, or None if it is absent or anything else."""
    text = request.GET.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 16 else None


def page_of(request: HttpRequest, rows: QuerySet | Sequence, size: int = 50) -> Page:
    return Paginator(rows, size).get_page(request.GET.get("page"))


def download(stored: StoredFile) -> FileResponse:
    """Always an attachment, so that an uploaded page never runs as ours.

    Nor does its name choose its type: the content security policy trusts any script from here.
    """
    kind = "application/pdf" if stored.name.endswith(".pdf") else "application/octet-stream"
    file = store.opened(stored)
    return FileResponse(file, as_attachment=True, filename=stored.name, content_type=kind)


# Going back to the page that sent someone on an errand.


def next_or(request: HttpRequest, otherwise: str) -> str:
    """The address's `next`, if that is one of our own pages."""
    place = request.GET.get("next", "")
    return place if is_ours(place) else otherwise


def is_ours(place: str) -> bool:
    return place.startswith("/") and url_has_allowed_host_and_scheme(place, None)
