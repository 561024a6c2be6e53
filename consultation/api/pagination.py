"""The `limit` and `offset` that every list takes, and the page that it gives."""

from collections.abc import Callable, Sequence
from functools import cache
from types import GenericAlias
from typing import Annotated, Any

from django.db.models import QuerySet
from django.http import HttpRequest
from pydantic import Field, create_model

from consultation.api.errors import invalid
from consultation.api.values import LARGEST_ID, In, Out
from tprflow.web.pagination import Pager

MOST = 500

IdFilter = Annotated[int, Field(ge=1, le=LARGEST_ID)]


class Paging(In):
    limit: int = Field(100, ge=1, le=MOST)
    offset: int = Field(0, ge=0, le=LARGEST_ID)

    def filters(self, **paths: str) -> dict[str, Any]:
        """Arguments for `QuerySet.filter`. `paths` maps each parameter to its field lookup."""
        given = {path: getattr(self, name) for name, path in paths.items()}
        return {path: value for path, value in given.items() if value is not None}


class Page(Out):
    count: int
    """Of the whole list."""
    next: str | None
    """The path and query of the next page."""
    items: list[Any]

    @staticmethod
    @cache
    def of(item: type[Out]) -> type["Page"]:
        """The schema of a page of these items. For `RouteOut` it is named `RoutePage`."""
        name = f"{item.__name__.removesuffix('Out')}Page"
        items: Any = GenericAlias(list, item)
        # The class has no source, and looking for its docstrings would slow every start-up.
        options: Any = {"use_attribute_docstrings": False}
        return create_model(name, __base__=Page, __cls_kwargs__=options, items=(items, ...))


def paged(
    request: HttpRequest,
    asked: Paging,
    rows: QuerySet | Sequence,
    shown: Callable[[Any], Out],
    *,
    read_from: QuerySet | None = None,
) -> Page:
    """The page that was asked for, with each row as `shown` makes it. See `Pager` for the rest."""
    # A mistyped filter must not quietly give the whole list.
    if unknown := sorted(request.GET.keys() - type(asked).model_fields.keys()):
        raise invalid("There is no such parameter.", unknown[0])
    pager, end = Pager(rows, asked.limit, read_from=read_from), asked.offset + asked.limit
    query = request.GET.copy()
    query["offset"] = str(end)
    return Page(
        count=pager.count,
        next=f"{request.path}?{query.urlencode()}" if end < pager.count else None,
        items=[shown(row) for row in pager.rows_from(asked.offset)],
    )
