"""One way to show a list: filtered and sorted as its address says, a page at a time or a file."""

import io
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import chain
from typing import Any

from django.db.models import Q, QuerySet
from django.db.models.expressions import Combinable
from django.http import FileResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.text import slugify

from tprflow import wording
from tprflow.files.table import write_csv, write_xlsx
from tprflow.web import pagination
from tprflow.web.pagination import Part
from tprflow.web.request import Request, long_page_of

_LONGEST_FILTER = 500  # more than any text that is filtered on


@dataclass(frozen=True)
class Column:
    """A column of a list. `value` gives a row's cell for a download.

    `order` is the keys that it sorts by, or else a function that returns a list of `Part`.
    """

    heading: str
    value: Callable[[Any], object]
    order: Sequence[str | Combinable] | Callable[[], Sequence[Part]]

    @property
    def key(self) -> str:
        return slugify(self.heading)

    def parts(self) -> Sequence[Part]:
        return self.order() if callable(self.order) else [Part(Q(), self.order)]


@dataclass(frozen=True)
class Filter:
    """A drop-down list of `choices`, or a search box if there are none."""

    key: str
    label: str
    narrow: Callable[[str], Q]
    choices: Mapping[str, str] | None = None


def containing(label: str, *fields: str) -> Filter:
    """Rows that have each typed word in one of these fields."""

    def narrow(typed: str) -> Q:
        def anywhere(word: str) -> Q:
            return Q(*((f"{field}__icontains", word) for field in fields), _connector=Q.OR)

        return Q(*map(anywhere, typed.split()))

    return Filter("q", label, narrow)


def one_of(key: str, label: str, field: str, choices: Mapping[Any, object]) -> Filter:
    named = {str(value): str(name) for value, name in choices.items()}
    return Filter(key, label, lambda value: Q((field, value)), named)


def list_page(
    request: Request,
    template: str,
    rows: QuerySet,
    *,
    heading: str,
    columns: Sequence[Column],
    filters: Sequence[Filter],
    order: Sequence[Part] = (),
    **context: Any,
) -> HttpResponseBase:
    """Show a page of the list, or download all of it. The template extends web/list_page.html.

    Unless the address names a column to sort by, the rows are in `order`, or else the queryset's.
    """
    every = rows
    asked = [(one, request.GET.get(one.key, "").strip()[:_LONGEST_FILTER]) for one in filters]
    for one, value in asked:
        if value:
            is_possible = one.choices is None or value in one.choices
            rows = rows.filter(one.narrow(value)) if is_possible else rows.none()
    sort = request.GET.get("sort", "")
    if column := next((one for one in columns if one.key == sort.removeprefix("-")), None):
        parts = pagination.in_order(rows, column.parts(), is_descending=sort.startswith("-"))
    else:
        parts = pagination.in_order(rows, order) or [rows]
    if (kind := request.GET.get("format")) in ("csv", "xlsx"):
        return _file(chain(*parts), columns, heading, kind)
    context |= {
        "heading": heading,
        "page": long_page_of(request, rows.order_by("pk"), parts=parts, read_from=every),
        "columns": columns,
        "filters": asked,
        "is_filtered": any(value for _, value in asked),
        "sort": sort,
    }
    return render(request, template, context)


def _file(rows: Iterable[Any], columns: Sequence[Column], name: str, kind: str) -> FileResponse:
    header = [one.heading for one in columns]
    cells = ([_cell(one.value(row)) for one in columns] for row in rows)
    data = write_csv(header, cells) if kind == "csv" else write_xlsx(header, cells, sheet=name)
    return FileResponse(io.BytesIO(data), as_attachment=True, filename=f"{slugify(name)}.{kind}")


def _cell(value: object) -> str | int | None:
    if isinstance(value, datetime):
        return f"{value.astimezone(wording.LONDON):%Y-%m-%d %H:%M}"
    return value if value is None or isinstance(value, int) else str(value)
