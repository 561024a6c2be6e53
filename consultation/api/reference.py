"""The OpenAPI document, arranged for a page that needs no script."""

import re
from dataclasses import dataclass
from typing import Any

from django.utils.html import conditional_escape, escape, format_html
from django.utils.safestring import SafeString, mark_safe

from consultation.api import errors, pagination

Schema = dict[str, Any]

_WORDS = {
    "date": "date",
    "date-time": "instant",
    "binary": "file",
    "string": "text",
    "integer": "whole number",
    "boolean": "true or false",
}


@dataclass(frozen=True)
class Row:
    name: str
    type: str
    is_required: bool
    notes: str


@dataclass(frozen=True)
class Call:
    id: str
    method: str
    path: str
    summary: str
    description: str
    filters: list[Row]
    takes: str
    status: str
    gives: str


def page_context(document: Schema) -> dict[str, Any]:
    sections: dict[str, list[Call]] = {tag["name"]: [] for tag in document["tags"]}
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            sections[operation["tags"][0]].append(_call(method, path, operation))
    schemas = document["components"]["schemas"]
    shapes = [
        (name, _prose(one.get("description", "")), _rows(one), _type(one))
        for name, one in schemas.items()
        if not name.endswith("Page")
    ]
    return {
        "sections": sections,
        "shapes": shapes,
        "causes": errors.CAUSES,
        "most": pagination.MOST,
    }


def _call(method: str, path: str, operation: Schema) -> Call:
    status, answer = next(iter(operation["responses"].items()))
    filters = [
        _row(one["name"], _never_null(one["schema"]), one["required"])
        for one in operation["parameters"]
        if one["in"] == "query" and one["name"] not in pagination.Paging.model_fields
    ]
    return Call(
        operation["operationId"],
        method.upper(),
        path,
        operation["summary"],
        _prose(operation.get("description", "")),
        filters,
        _carried(operation.get("requestBody", {})),
        status,
        _carried(answer),
    )


def _never_null(schema: Schema) -> Schema:
    """A filter is left out, not null."""
    [first, *_] = schema.get("anyOf", [{}])
    return {**{key: value for key, value in schema.items() if key != "anyOf"}, **first}


def _carried(message: Schema) -> str:
    for media, content in message.get("content", {}).items():
        return _type(content["schema"]) if media == "application/json" else media
    return ""


def _rows(schema: Schema) -> list[Row]:
    required = schema.get("required", []) if schema.get("additionalProperties") is False else []
    return [_row(name, one, name in required) for name, one in schema.get("properties", {}).items()]


def _row(name: str, schema: Schema, is_required: bool) -> Row:
    inner = schema.get("anyOf", [schema])[0]
    notes = [schema.get("description", "")]
    if "maxLength" in inner:
        notes.append(f"Up to {inner['maxLength']:,} characters.")
    if "maxItems" in inner:
        notes.append(f"Up to {inner['maxItems']:,} items.")
    if example := inner.get("examples"):
        notes.append(f"Like `{example[0]}`.")
    return Row(name, _type(schema), is_required, _prose(" ".join(notes)))


def _type(schema: Schema) -> str:
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        item = re.sub("Page$", "Out", name)
        return format_html('{}<a href="#{}">{}</a>', "page of " * (item != name), item, item)
    if choices := schema.get("anyOf") or schema.get("allOf"):
        return mark_safe(" or ".join(conditional_escape(_type(one)) for one in choices))
    if "enum" in schema:
        return _prose(", ".join(f"`{one}`" for one in schema["enum"]))
    if schema.get("type") == "array":
        return format_html("list of {}", _type(schema["items"]))
    kind: str = schema.get("format") or schema.get("type", "anything")
    return _WORDS.get(kind, kind)


def _prose(text: str) -> SafeString:
    return mark_safe(re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text.strip())))
