"""Reading a request, and refusing what no database could store."""

import hashlib
import json
import re
from typing import Any

from django.http import HttpRequest

from consultation.api.errors import Failure, invalid
from tprflow.audit.log import digest

_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")
_LARGEST = 2**53  # beyond this, JSON readers disagree
_DEEPEST = 20


def check_query(request: HttpRequest) -> None:
    for name, values in request.GET.lists():
        _check({name: values[-1]}, [])
        if len(values) > 1:
            raise invalid("Give this once.", name)


def parsed(request: HttpRequest) -> Any:
    """The body as JSON, whatever type it claims to be."""
    try:
        body = json.loads(request.body or b"{}", parse_int=_whole)
    except (ValueError, RecursionError) as error:
        raise Failure("unreadable", f"The body is not JSON: {error}.") from None
    _check(body, [])
    return body


def fingerprint(request: HttpRequest) -> str:
    """The same for the same request, however its JSON is spaced or its form is divided."""
    if not request.FILES:
        return digest([request.path, parsed(request)])
    files = [file for _, many in request.FILES.lists() for file in many]
    return digest([request.path, [(one.name, _sha256(one)) for one in files]])


def _sha256(file: Any) -> str:
    file.seek(0)
    return hashlib.file_digest(file.file, "sha256").hexdigest()


def _whole(digits: str) -> float:
    # Python will not read thousands of digits as an integer, and the field should still be named.
    return int(digits) if len(digits) < 20 else float(digits)


def _check(value: Any, path: list[str]) -> None:
    if len(path) > _DEEPEST:
        raise invalid("This is nested too deeply.", path[0])
    if isinstance(value, dict):
        for name, inner in value.items():
            _check(name, path)
            _check(inner, [*path, name])
    elif isinstance(value, list):
        for at, inner in enumerate(value):
            _check(inner, [*path, str(at)])
    elif isinstance(value, str) and _UNSTORABLE.search(value):
        raise invalid("Text cannot hold a NUL or half of a surrogate pair.", ".".join(path))
    elif isinstance(value, int | float) and not abs(value) < _LARGEST:
        raise invalid("This number is out of range.", ".".join(path))
