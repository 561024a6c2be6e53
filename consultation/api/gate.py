"""What every request passes through: the token, the transaction and the shape of errors."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt

from consultation.api import bodies, errors, repeats, tokens
from consultation.api.errors import Failure
from consultation.api.models import Token
from tprflow.errors import NotAllowed
from tprflow.web.request import Request, View

ONLY_READS = {"calculate", "check_tovr"}  # POSTs, as their inputs are too many for an address


class _WrongMethod(Failure):
    def __init__(self, request: HttpRequest, allowed: list[str]) -> None:
        self.allowed = ", ".join(sorted(allowed))
        super().__init__("wrong_method", f"This takes {self.allowed}, not {request.method}.")


def _uniform(view: View) -> View:
    """A cookie counts for nothing here, so there is no request for another site to forge."""

    @login_not_required
    @csrf_exempt
    @never_cache
    def answering(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        try:
            return view(request, **arguments)
        except Exception as error:
            response = errors.answer(error)
            if isinstance(error, _WrongMethod):
                response["Allow"] = error.allowed
            return response

    return answering


def guarded(view: Callable[..., HttpResponse], name: str) -> View:
    def admit(request: Request, **arguments: Any) -> HttpResponse:
        def act() -> HttpResponse:
            response = view(request, **arguments)
            if response.status_code == 405:
                raise _WrongMethod(request, response["Allow"].split(", "))
            return response

        token = _token(request)
        request.user = token.owner
        bodies.check_query(request)
        if request.method not in ("POST", "PATCH", "DELETE") or name in ONLY_READS:
            return act()
        if token.is_read_only:
            raise NotAllowed("This token is read-only.", field="Authorization")
        return repeats.act_once(request, act)

    return _uniform(admit)


def public(view: View) -> View:
    def admit(request: HttpRequest) -> HttpResponseBase:
        if request.method not in ("GET", "HEAD"):
            raise _WrongMethod(request, ["GET"])
        return view(request)

    return _uniform(admit)


@_uniform
def unknown(request: HttpRequest) -> HttpResponse:
    advice = "Leave off the last slash." if request.path.endswith("/") else ""
    raise Failure("not_found", f"There is no such address. {advice or _see_docs()}")


def _see_docs() -> str:
    return f"{reverse('api:docs')} lists them."


def _token(request: HttpRequest) -> Token:
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not secret.strip():
        message = "Send “Authorization: Bearer TOKEN”. Make a token on your account page."
    elif token := tokens.use(secret.strip()):
        return token
    else:
        message = "This token is unknown or revoked. Make another on your account page."
    raise Failure("unauthenticated", message, field="Authorization")
