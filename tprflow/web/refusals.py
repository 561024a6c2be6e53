"""Pages for requests that cannot be carried out. Each gives back whatever was typed."""

import re
from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.core.exceptions import SuspiciousOperation
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from tprflow.errors import NotAllowed, Refused

_NOT_TYPED = re.compile(r"csrfmiddlewaretoken|token|seen|next|.*password.*|.*-kept")


class RefusalMiddleware(LoginRequiredMiddleware):
    """Requires sign-in everywhere, and turns a service's refusal into a page."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        # PostgreSQL cannot compare text with a NUL in it, and no address of ours has one.
        is_ours = "\0" not in request.path and "%00" not in request.META.get("QUERY_STRING", "")
        if is_ours or request.path.startswith("/api/"):
            return None
        return _page(request, "This address cannot be read", "It holds a NUL character.", 400)

    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        if request.method == "POST":
            reason = "Nothing was saved. Sign in, then send it again."
            return _page(request, "You have been signed out", reason, 403)
        return super().handle_no_permission(request, view_func)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, NotAllowed):
            return _page(request, "You cannot do this", str(error), 403)
        if isinstance(error, Refused):
            return _page(request, "This cannot be done", str(error), 409)
        return None


def expired(request: HttpRequest, reason: str = "") -> HttpResponse:
    why = "You have signed in or out since opening it, or cookies are off. Nothing was saved."
    return _page(request, "This form has expired", why, 403)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    why = "The address may be mistyped, or what was here has been removed."
    return _page(request, "Page not found", why, 404)


def unreadable(request: HttpRequest, exception: Exception) -> HttpResponse:
    why = "It was too large, or was sent to an address that this installation does not use."
    context = {"heading": "The request could not be read", "reason": why}
    return render(None, "web/refused.html", context, status=400)


def _page(request: HttpRequest, heading: str, reason: str, status: int) -> HttpResponse:
    try:
        posted = request.POST.items()
    except SuspiciousOperation:
        posted = iter(())
    typed = [(name, text) for name, text in posted if text and not _NOT_TYPED.fullmatch(name)]
    context = {"heading": heading, "reason": reason, "typed": typed}
    return render(request, "web/refused.html", context, status=status)
