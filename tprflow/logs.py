"""One log line for each request, and its id on every line written while it is served.

Lines give the route's pattern, never the address: those of feeds and password links are secrets.
"""

import logging
import secrets
import time
from collections.abc import Callable
from contextvars import ContextVar

from django.http import HttpRequest, HttpResponse

logger = logging.getLogger("tprflow.request")
_request_id: ContextVar[str] = ContextVar("request_id", default="")
_PROBES = ("healthz", "readyz")


def request_middleware(
    respond: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def logged(request: HttpRequest) -> HttpResponse:
        token, started = _request_id.set(secrets.token_hex(8)), time.monotonic()
        try:
            response = respond(request)
            response["X-Request-ID"] = _request_id.get()
            if _route(request) not in _PROBES:
                _log(request, response.status_code, round(1e3 * (time.monotonic() - started)))
            return response
        finally:
            _request_id.reset(token)

    return logged


def _log(request: HttpRequest, status: int, ms: int) -> None:
    # Only a user already loaded: asking for one would query a database that may be down.
    person = getattr(getattr(request, "_cached_user", None), "pk", None)
    facts = {"method": request.method, "route": _route(request), "status": status}
    logger.info("%s /%s %s", *facts.values(), extra=facts | {"ms": ms, "person": person})


def _route(request: HttpRequest) -> str:
    return request.resolver_match.route if request.resolver_match else "?"


class InRequest(logging.Filter):
    def filter(self, record: logging.LogRecord) -> bool:
        if _request_id.get():
            record.request_id = _request_id.get()
        # Django's own lines about a failed request carry it, and name its address.
        request = vars(record).pop("request", None)
        if isinstance(request, HttpRequest):
            record.msg = record.getMessage().replace(request.path, f"/{_route(request)}")
            record.args = ()
        return True
