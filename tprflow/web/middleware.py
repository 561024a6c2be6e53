"""Turning away requests that use the wrong method or are too large."""

from typing import Any

from django.conf import settings
from django.core.files.uploadhandler import SkipFile, TemporaryFileUploadHandler
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed, JsonResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from tprflow.files import store

_METHODS = ("GET", "HEAD", "POST")


class MethodMiddleware(MiddlewareMixin):
    """Refuses other methods, as a view would treat a DELETE as a GET and seem to have obeyed."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        if request.method in _METHODS or request.path.startswith("/api/"):
            return None
        return HttpResponseNotAllowed(_METHODS)


class SizeMiddleware(MiddlewareMixin):
    """Refuses a request whose declared length is over the limit, before any of it is read."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        try:
            length = int(request.META.get("CONTENT_LENGTH") or 0)
        except ValueError:  # Django takes such a body to be empty
            return None
        if length <= settings.MAX_REQUEST_BYTES:
            return None
        reason = (
            f"The limits are {store.limit_mb():,} MB a file and {settings.MAX_UPLOADS_MB:,} MB "
            "at a time. Nothing was saved."
        )
        if request.path.startswith("/api/"):
            error = {"code": "too_large", "message": reason, "field": None}
            return JsonResponse({"errors": [error]}, status=413)
        context = {
            "heading": "That is too much to send",
            "reason": f"{reason} Go back to the form.",
        }
        return render(None, "web/refused.html", context, status=413)


class UploadHandler(TemporaryFileUploadHandler):
    """Stops writing a file at the limit, but reads on, so that the rest of the form is kept.

    The file still has its whole size, for which `store` refuses it by name.
    """

    def new_file(self, *args: Any, **kwargs: Any) -> None:
        user = getattr(self.request, "user", None)
        if not (user and user.is_authenticated):
            raise SkipFile
        super().new_file(*args, **kwargs)

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        if start < store.limit_mb() << 20:
            super().receive_data_chunk(raw_data, start)
