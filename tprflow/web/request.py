"""What views share: the request's type, reading its query string, and sending a file."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

from django.core.paginator import Page
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest
from django.http.response import HttpResponseBase
from django.utils.http import url_has_allowed_host_and_scheme

from tprflow.accounts.models import User
from tprflow.files import store
from tprflow.files.models import StoredFile
from tprflow.web import pagination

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


def page_of(request: HttpRequest, rows: QuerySet | Sequence, size: int = pagination.SIZE) -> Page:
    return pagination.Pager(rows, size).get_page(request.GET.get("page"))


def long_page_of(request: HttpRequest, rows: QuerySet, **options: Any) -> Page:
    """A page of a list that is too long to count in full. The options are those of `Pager`."""
    number = number_in(request, "page") or 1
    count_to = max(pagination.MOST_COUNTED, number * pagination.SIZE)
    return pagination.Pager(rows, pagination.SIZE, count_to=count_to, **options).get_page(number)


def download(stored: StoredFile) -> FileResponse:
    """Send a file as an attachment, so that an uploaded page never runs as one of ours.

    Only a PDF keeps its type, because the content security policy trusts any script from here.
    """
    kind = "application/pdf" if stored.name.endswith(".pdf") else "application/octet-stream"
    file = store.opened(stored)
    return FileResponse(file, as_attachment=True, filename=stored.name, content_type=kind)


def next_or(request: HttpRequest, otherwise: str) -> str:
    """The address's `next`, if that is one of our own pages."""
    place = request.GET.get("next", "")
    return place if is_ours(place) else otherwise


def is_ours(place: str) -> bool:
    return place.startswith("/") and url_has_allowed_host_and_scheme(place, None)
