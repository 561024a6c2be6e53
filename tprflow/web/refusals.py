"""Pages for requests that cannot be carried out. Each gives back whatever was typed."""

import re
import sys
from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.core.exceptions import (
    BadRequest,
    RequestDataTooBig,
    SuspiciousOperation,
    TooManyFieldsSent,
    TooManyFilesSent,
)
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, UnreadablePostError
from django.http.multipartparser import MultiPartParserError
from django.shortcuts import render

from tprflow.errors import NotAllowed, Refused, Unavailable

_NOT_TYPED = re.compile(r"seen|opened_on|next|(old_)?code|key|.*(token|password|secret).*|.*-kept")
_UNREADABLE = (BadRequest, MultiPartParserError, SuspiciousOperation, UnreadablePostError)


class RefusalMiddleware(LoginRequiredMiddleware):
    """Requires sign-in everywhere, and turns a service's refusal into a page."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        # PostgreSQL cannot compare text with a NUL in it, and no address of ours has one.
        is_ours = "\0" not in request.path and "%00" not in request.META.get("QUERY_STRING", "")
        if is_ours or request.path.startswith("/api/"):
            return None
        return page(request, "This address cannot be read", "It holds a NUL character.", 400)

    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        if request.method == "POST":
            reason = "Nothing was saved. Sign in, then send it again."
            return page(request, "You have been signed out", reason, 403)
        return super().handle_no_permission(request, view_func)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, NotAllowed):
            return page(request, "You cannot do this", str(error), 403)
        if isinstance(error, Refused):
            return page(request, "This cannot be done", str(error), 409)
        if isinstance(error, Unavailable):
            return page(request, "This cannot be done just now", str(error), 503)
        return None

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if response.status_code != 405 or response.content:  # Django's own is empty
            return response
        if request.method == "GET":
            why = "It belongs to a button. Nothing was done: go back and press the button."
        else:
            why = "It is only for reading. Nothing was saved."
        answer = page(request, "This address cannot be used that way", why, 405)
        answer["Allow"] = response["Allow"]
        return answer


def expired(request: HttpRequest, reason: str = "") -> HttpResponse:
    why = "You have signed in or out since opening it, or cookies are off. Nothing was saved."
    return page(request, "This form has expired", why, 403)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return page(request, "You cannot do this", "Your account does not allow it.", 403)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    why = "The address may be mistyped, or what was here has been removed."
    return page(request, "Page not found", why, 404)


def unreadable(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, RequestDataTooBig | TooManyFieldsSent | TooManyFilesSent):
        why = "Nothing was saved. Go back, and send fewer files at a time, or long text as a file."
        return _bare_page(request, "That was too much to send at once", why, 413)
    why = "It was damaged, or was sent to an address that this installation does not use."
    return _bare_page(request, "The request could not be read", why, 400)


def failed(request: HttpRequest) -> HttpResponse:
    """The 500 page. Django does not pass the exception, so it is read from `sys`."""
    again = (
        "Keep this page open, and reload it in a minute to send the form again. It counts once."
        if request.method == "POST"
        else "Try again in a minute."
    )
    if not isinstance(sys.exception(), OperationalError | InterfaceError):
        why = f"The fault is ours, and has been logged. {again}"
        return _bare_page(request, "Something went wrong", why, 500)
    why = f"Its database is not answering. {again}"
    answer = _bare_page(request, "tprflow is not available", why, 503)
    answer["Retry-After"] = "60"
    return answer


def page(request: HttpRequest, heading: str, reason: str, status: int) -> HttpResponse:
    context = {"heading": heading, "reason": reason, "typed": _typed(request)}
    return render(request, "web/refused.html", context, status=status)


def _bare_page(request: HttpRequest, heading: str, reason: str, status: int) -> HttpResponse:
    """Drawn without the person or their menu, so it needs no session and no database."""
    context = {"heading": heading, "reason": reason, "typed": _typed(request)}
    return render(None, "web/refused.html", context, status=status)


def _typed(request: HttpRequest) -> list[tuple[str, str]]:
    try:
        posted = request.POST.lists()
    except _UNREADABLE:
        return []
    return [
        (re.sub("[_-]", " ", name), "\n".join(texts))
        for name, texts in posted
        if any(texts) and not _NOT_TYPED.fullmatch(name)
    ]
