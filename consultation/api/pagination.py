"""Lists: one way to ask for a part, and one shape for it."""

from collections.abc import Callable, Sequence
from functools import cache
from types import GenericAlias
from typing import Annotated, Any

from django.db.models import QuerySet
from django.http import HttpRequest
from pydantic import Field, create_model

from consultation.api.errors import invalid
from consultation.api.values import LARGEST_ID, In, Out

MOST = 500

IdFilter = Annotated[int, Field(ge=1, le=LARGEST_ID)]


class Paging(In):
    limit: int = Field(100, ge=1, le=MOST)
    offset: int = Field(0, ge=0, le=LARGEST_ID)

    def lookups(self, **paths: str) -> dict[str, Any]:
        """The filters that were given, each under the lookup that it stands for."""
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
        items: Any = GenericAlias(list, item)
        name = f"{item.__name__.removesuffix('Out')}Page"
        # It has no source of its own, and pydantic is slow to find that out.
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
    """Rows that are costly to read are chosen by `rows`, and then only those are `read_from`."""
    # A mistyped filter must not quietly give the whole list.
    if unknown := sorted(request.GET.keys() - type(asked).model_fields.keys()):
        raise invalid("There is no such parameter.", unknown[0])
    count, end = (
        rows.count() if isinstance(rows, QuerySet) else len(rows),
        asked.offset + asked.limit,
    )
    query = request.GET.copy()
    query["offset"] = str(end)
    chosen = rows[asked.offset : end]
    if read_from is not None and isinstance(chosen, QuerySet):
        chosen = read_from.filter(pk__in=list(chosen.values_list("pk", flat=True)))
    return Page(
        count=count,
        next=f"{request.path}?{query.urlencode()}" if end < count else None,
        items=[shown(row) for row in chosen],
    )
