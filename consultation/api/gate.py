"""What every request passes through: its token, its body, its transaction and its answer."""

import hashlib
import json
import re
from collections.abc import Callable
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt

from consultation.api import errors, tokens
from consultation.api.errors import Failure, WrongMethod, invalid
from consultation.api.models import Receipt, Token
from tprflow.audit.log import digest
from tprflow.errors import NotAllowed
from tprflow.web.request import Request, View

HEADER = "Idempotency-Key"
PATTERN = "^[ -~]{1,200}$"
ONLY_READS = {"calculate", "check_tovr"}  # POSTs, as their inputs are too many for an address

_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")
_LARGEST = 2**53  # beyond this, JSON readers disagree
_DEEPEST = 20


def _api_view(view: View) -> View:
    """Answer any error in JSON. The API ignores cookies, so it needs no CSRF check."""

    @login_not_required
    @csrf_exempt
    @never_cache
    def answering(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        try:
            return view(request, **arguments)
        except Exception as error:
            return errors.answer(error)

    return answering


def guarded(view: Callable[..., HttpResponse], name: str) -> View:
    """Require a token for the operation with this name, and run any write in a transaction."""

    def admit(request: Request, **arguments: Any) -> HttpResponse:
        def act() -> HttpResponse:
            response = view(request, **arguments)
            if response.status_code == 405:
                raise WrongMethod(request.method, response["Allow"].split(", "))
            return response

        token = _token(request)
        request.user = token.owner
        _check_query(request)
        if request.method not in ("POST", "PATCH", "DELETE") or name in ONLY_READS:
            return act()
        if token.is_read_only:
            raise NotAllowed("This token is read-only.", field="Authorization")
        return _act_once(request, act)

    return _api_view(admit)


def public(view: View) -> View:
    def admit(request: HttpRequest) -> HttpResponseBase:
        if request.method not in ("GET", "HEAD"):
            raise WrongMethod(request.method, ["GET"])
        return view(request)

    return _api_view(admit)


@_api_view
def unknown(request: HttpRequest) -> HttpResponse:
    advice = f"{reverse('api:docs')} lists them."
    if request.path.endswith("/"):
        advice = "Leave off the last slash."
    raise Failure("not_found", f"There is no such address. {advice}")


def json_body(request: HttpRequest) -> Any:
    """The body as JSON, whatever type it claims to be."""
    try:
        body = json.loads(request.body or b"{}", parse_int=_parse_int)
    except (ValueError, RecursionError) as error:
        raise Failure("unreadable", f"The body is not JSON: {error}.") from None
    _check_storable(body, [])
    return body


def _token(request: HttpRequest) -> Token:
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not secret.strip():
        message = "Send “Authorization: Bearer TOKEN”. Make a token on your account page."
    elif token := tokens.use(secret.strip()):
        return token
    else:
        message = "This token is unknown or revoked. Make another on your account page."
    raise Failure("unauthenticated", message, field="Authorization")


def _act_once(request: Request, act: Callable[[], HttpResponse]) -> HttpResponse:
    """Give a POST that repeats an Idempotency-Key the stored answer, without acting again.

    A refusal stores nothing, so its key can be used again.
    """
    key = request.headers.get(HEADER)
    if key is None or request.method != "POST":
        with transaction.atomic():
            return act()
    if not re.fullmatch(PATTERN, key):
        raise invalid("Use from 1 to 200 printable ASCII characters.", HEADER)
    asked = _fingerprint(request)
    with transaction.atomic():
        # A repeat that arrives early waits here on the first one's row, then finds it.
        receipt, is_first = Receipt.objects.get_or_create(
            owner=request.user, key=key, defaults={"request": asked}
        )
        if is_first:
            response = act()
            receipt.status, receipt.answer = response.status_code, response.text
            receipt.save()
            return response
    if receipt.request != asked:
        raise Failure("key_reused", "You have used this key for a different request.", field=HEADER)
    return HttpResponse(
        receipt.answer,
        status=receipt.status,
        content_type="application/json; charset=utf-8",
        headers={"Idempotent-Replayed": "true"},
    )


def _check_query(request: HttpRequest) -> None:
    for name, values in request.GET.lists():
        _check_storable({name: values[-1]}, [])
        if len(values) > 1:
            raise invalid("Give this once.", name)


def _fingerprint(request: HttpRequest) -> str:
    """A digest of the request that ignores JSON spacing and multipart boundaries."""
    if not request.FILES:
        return digest([request.path, json_body(request)])
    files = [file for _, many in request.FILES.lists() for file in many]
    return digest([request.path, [(one.name, _sha256(one)) for one in files]])


def _sha256(file: Any) -> str:
    file.seek(0)
    return hashlib.file_digest(file.file, "sha256").hexdigest()


def _parse_int(digits: str) -> float:
    # Python will not read thousands of digits as an integer, and the field should still be named.
    return int(digits) if len(digits) < 20 else float(digits)


def _check_storable(value: Any, path: list[str]) -> None:
    if len(path) > _DEEPEST:
        raise invalid("This is nested too deeply.", path[0])
    if isinstance(value, dict):
        for name, inner in value.items():
            _check_storable(name, path)
            _check_storable(inner, [*path, name])
    elif isinstance(value, list):
        for at, inner in enumerate(value):
            _check_storable(inner, [*path, str(at)])
    elif isinstance(value, str) and _UNSTORABLE.search(value):
        raise invalid("Text cannot hold a NUL or half of a surrogate pair.", ".".join(path))
    elif isinstance(value, int | float) and not abs(value) < _LARGEST:
        raise invalid("This number is out of range.", ".".join(path))
