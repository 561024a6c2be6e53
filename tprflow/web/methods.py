"""Pages are read or sent, and take no other method."""

from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed
from django.utils.deprecation import MiddlewareMixin

_TAKEN = ("GET", "HEAD", "POST")


class MethodMiddleware(MiddlewareMixin):
    """A view tells a POST from the rest, so it would answer a DELETE as though it had worked."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        if request.method in _TAKEN or request.path.startswith("/api/"):
            return None
        return HttpResponseNotAllowed(_TAKEN)
