"""The addresses of version 1 of the API, and its OpenAPI document."""

import json
import re
from functools import cache
from typing import Any, NoReturn

from django.http import HttpRequest
from django.urls import URLPattern, path
from ninja import NinjaAPI
from ninja.errors import HttpError
from ninja.operation import Operation
from ninja.parser import Parser

from consultation.api import errors, gate
from consultation.api.resources import (
    calculators,
    deadlines,
    decisions,
    directory,
    drafts,
    editions,
    events,
    files,
    positions,
    proposals,
    rules,
    tovrs,
)
from tprflow.errors import Refused

ROOT = "api/v1/"
_SECTIONS = {
    "Directory": directory.router,
    "Files": files.router,
    "Editions": editions.router,
    "Rules": rules.router,
    "Proposals": proposals.router,
    "Drafts": drafts.router,
    "Positions": positions.router,
    "Decisions": decisions.router,
    "TOVRs": tovrs.router,
    "Deadlines": deadlines.router,
    "Events": events.router,
    "Calculators": calculators.router,
}


class _Parser(Parser):
    def parse_body(self, request: HttpRequest) -> Any:
        return gate.json_body(request)


class _Api(NinjaAPI):
    def get_openapi_operation_id(self, operation: Operation) -> str:
        return operation.view_func.__name__

    def on_exception(self, request: HttpRequest, exc: Any) -> NoReturn:
        """Let the error out, so that the transaction rolls back before `gate` answers."""
        if isinstance(exc, HttpError) and isinstance(exc.__cause__, Refused):
            raise exc.__cause__  # Ninja wraps an error from the parser.
        raise exc


_api = _Api(title="tprflow", version="1", parser=_Parser(), docs_url=None, openapi_url=None)
for _title, _router in _SECTIONS.items():
    _api.add_router("", _router, tags=[_title])


def patterns() -> list[URLPattern]:
    """The URL pattern of each operation, behind the gate. Ninja's own root page is left out."""
    found = (one for one in _api.urls[0] if isinstance(one, URLPattern) and str(one.pattern))
    return [
        path(f"{ROOT}{one.pattern}", gate.guarded(one.callback, str(one.name)), name=str(one.name))
        for one in found
    ]


@cache
def document() -> dict[str, Any]:
    """Ninja describes the views. What the gate adds to all of them is described here."""
    described = json.loads(json.dumps(_api.get_openapi_schema(path_prefix=f"/{ROOT}")))
    failure = errors.ErrorsOut.model_json_schema(ref_template="#/components/schemas/{model}")
    components = described["components"]
    components["schemas"] |= failure.pop("$defs") | {"ErrorsOut": failure}
    components["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    failed = {"application/json": {"schema": {"$ref": "#/components/schemas/ErrorsOut"}}}
    key = {"type": "string", "pattern": gate.PATTERN}
    for methods in described["paths"].values():
        for method, operation in methods.items():
            operation["responses"]["default"] = {"description": "An error", "content": failed}
            if method == "post" and operation["operationId"] not in gate.ONLY_READS:
                operation["parameters"].append(
                    {"in": "header", "name": gate.HEADER, "required": False, "schema": key}
                )
    used = set(re.findall(r"schemas/(\w+)", json.dumps(described)))  # filters are listed inline
    components["schemas"] = {name: components["schemas"][name] for name in sorted(used)}
    return {**described, "security": [{"token": []}], "tags": [{"name": one} for one in _SECTIONS]}
