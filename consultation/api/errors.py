"""The API's error codes, and the JSON answer that each kind of exception gets."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Literal

from django.conf import settings
from django.core.exceptions import BadRequest, RequestDataTooBig, SuspiciousOperation
from django.db import InterfaceError, OperationalError
from django.http import Http404, HttpResponse, JsonResponse
from django.http.multipartparser import MultiPartParserError
from django.http.request import RawPostDataException
from ninja.errors import ValidationError

from consultation.api.values import Out
from proposals.methodology.faults import BadInput
from tprflow.errors import NotAllowed, Refused, Stale, Unavailable

Code = Literal[
    "unreadable",
    "unauthenticated",
    "not_allowed",
    "not_found",
    "wrong_method",
    "stale",
    "key_reused",
    "too_large",
    "invalid",
    "refused",
    "server_error",
    "unavailable",
]
CAUSES: dict[Code, tuple[int, str]] = {
    "unreadable": (400, "The body is not JSON."),
    "unauthenticated": (401, "The token is missing, unknown or revoked."),
    "not_allowed": (403, "This person, or this token, may not do it."),
    "not_found": (404, "There is no such thing, or you may not see it."),
    "wrong_method": (405, "The address does not take this method."),
    "stale": (409, "The moment has passed, or something has changed. Read it again."),
    "key_reused": (409, "The Idempotency-Key was used for a different request."),
    "too_large": (413, "The body is over the limit."),
    "invalid": (422, "A field is missing, unknown, of the wrong type or out of range."),
    "refused": (422, "The procedure or the method does not allow it."),
    "server_error": (500, "A fault of ours. Nothing was saved."),
    "unavailable": (503, "The database or the file storage is not answering. Send it again later."),
}
_HEADERS = {"unauthenticated": {"WWW-Authenticate": "Bearer"}, "unavailable": {"Retry-After": "60"}}
_MOST_SHOWN = 50

logger = logging.getLogger(__name__)


class ErrorOut(Out):
    code: Code
    message: str
    """For a person. Its wording can change."""
    field: str | None
    """The field, parameter or header at fault. `changes.0.rule` is inside a list's first item."""


class ErrorsOut(Out):
    errors: list[ErrorOut]


class Failure(Refused):
    """A fault in the request itself, found before any service is called."""

    def __init__(self, code: Code, message: str, *, field: str | None = None) -> None:
        super().__init__(message, field=field)
        self.code = code


class WrongMethod(Failure):
    def __init__(self, method: str | None, allowed: list[str]) -> None:
        self.allowed = ", ".join(sorted(allowed))
        super().__init__("wrong_method", f"This takes {self.allowed}, not {method}.")


def invalid(message: str, field: str | None) -> Failure:
    return Failure("invalid", message, field=field)


@contextmanager
def renaming(names: Mapping[str, str], *, within: str = "") -> Iterator[None]:
    """Translate the field that a refusal names, which is a page's, into the API's name for it."""
    try:
        yield
    except Refused as refusal:
        named = names.get(refusal.field or "", refusal.field)
        refusal.field = ".".join(filter(None, [within, named])) or None
        raise


def answer(error: Exception) -> HttpResponse:
    found = _explained(error)[:_MOST_SHOWN]
    code = found[0].code
    body = ErrorsOut(errors=found).model_dump()
    headers = {"Allow": error.allowed} if isinstance(error, WrongMethod) else _HEADERS.get(code)
    return JsonResponse(body, status=CAUSES[code][0], headers=headers)


def _explained(error: Exception) -> list[ErrorOut]:
    if isinstance(error, ValidationError):
        return [_from_validation(one) for one in error.errors]
    if isinstance(error, BadInput):
        return [
            _error("invalid", one.message, f"{one.key}.{one.row - 1}" if one.row else one.key)
            for one in error.faults
        ]
    if isinstance(error, Refused):
        return [_error(_code_of(error), str(error), error.field)]
    if isinstance(error, Http404):
        return [_error("not_found", CAUSES["not_found"][1])]
    if isinstance(error, RequestDataTooBig):
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
        return [_error("too_large", f"The body is over the limit of {limit} MB.")]
    if isinstance(error, RawPostDataException):
        return [_error("unreadable", "Send JSON, or to /files a multipart form with a file.")]
    if isinstance(error, SuspiciousOperation | BadRequest | MultiPartParserError):
        return [_error("unreadable", "The request could not be read.")]
    logger.error("An API request failed", exc_info=error)
    if isinstance(error, Unavailable):
        return [_error("unavailable", str(error))]
    is_outage = isinstance(error, OperationalError | InterfaceError)
    code: Code = "unavailable" if is_outage else "server_error"
    return [_error(code, CAUSES[code][1])]


def _code_of(refusal: Refused) -> Code:
    if isinstance(refusal, Failure):
        return refusal.code
    if isinstance(refusal, NotAllowed):
        return "not_allowed"
    return "stale" if isinstance(refusal, Stale) else "refused"


def _from_validation(fault: dict[str, Any]) -> ErrorOut:
    source, *path = map(str, fault["loc"])
    is_wrapped = source == "body" or (source == "query" and len(path) > 1)
    field = ".".join(path[1:] if is_wrapped else path)  # less the view's own name for it
    message = {
        "missing": "This is required." if field else "Send a JSON object as the body.",
        "extra_forbidden": "There is no such field.",
        "model_type": "This must be a JSON object.",
        "model_attributes_type": "This must be a JSON object.",
    }.get(fault["type"])
    said = fault["msg"].removeprefix("Value error, ").replace("Input should", "This must")
    return _error("invalid", message or f"{said.rstrip('.')}.", field)


def _error(code: Code, message: str, field: str | None = None) -> ErrorOut:
    return ErrorOut(code=code, message=message, field=field or None)
