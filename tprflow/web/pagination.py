"""One page of a long list, found without sorting or counting all of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import F, Q, QuerySet
from django.db.models.expressions import Combinable, OrderBy

from tprflow.web.request import Request, number_in

SIZE = 50
MOST_COUNTED = 1000


class BlanksLast(F):
    """For a sort key that can be null: left alone, the two databases put nulls at opposite ends."""

    def asc(self, **_: Any) -> OrderBy:
        return super().asc(nulls_last=True)

    def desc(self, **_: Any) -> OrderBy:
        return super().desc(nulls_last=True)


@dataclass(frozen=True)
class Part:
    """A stretch of a sorted list. Every row is in one part of its order, and only one.

    No index can give a whole list in an order that is worked out or joined. But most rows usually
    share one value, as closed cases do, and as a part of their own they go in their keys' order.
    """

    which: Q
    by: Sequence[str | Combinable] = ()
    is_blank: bool = False  # it stays last when the order is turned round

    def of(self, rows: QuerySet, *, is_descending: bool) -> QuerySet:
        """The key keeps equal rows from changing pages."""
        keys: list[Any] = [F(one) if isinstance(one, str) else one for one in (*self.by, "pk")]
        return rows.filter(self.which).order_by(*(_ordering(one, is_descending) for one in keys))


def _ordering(key: Any, is_descending: bool) -> Any:
    if isinstance(key, OrderBy):
        return key
    return key.desc() if is_descending else key.asc()


def in_order(
    rows: QuerySet, parts: Sequence[Part], *, is_descending: bool = False
) -> list[QuerySet]:
    turned = sorted(parts[::-1] if is_descending else parts, key=lambda part: part.is_blank)
    return [part.of(rows, is_descending=is_descending) for part in turned]


class _Counted(Paginator):
    """Past `MOST_COUNTED` it knows only that there are more rows, and another page."""

    def __init__(self, rows: QuerySet, number: int) -> None:
        self.at_least = max(MOST_COUNTED, number * SIZE)
        found = _keys(rows).order_by()[: self.at_least + 1].count()
        super().__init__(range(found), SIZE)
        self.is_endless = found > self.at_least


def page(request: Request, rows: QuerySet, parts: list[QuerySet], read_from: QuerySet) -> Page:
    """`parts` are `rows` in order. Only keys are sorted and skipped, and then `read_from`."""
    number = number_in(request, "page") or 1
    paginator = _Counted(rows, number)
    shown = paginator.get_page(number)
    span = range(paginator.count)[(shown.number - 1) * SIZE : shown.number * SIZE]
    if paginator.is_endless or span.start <= paginator.count - span.stop:
        keys = _first(parts, span.stop)[span.start :]
    else:
        backwards = [part.reverse() for part in reversed(parts)]
        keys = _first(backwards, paginator.count - span.start)[::-1][: len(span)]
    found = read_from.order_by().in_bulk(keys)
    shown.object_list = [found[key] for key in keys if key in found]
    return shown


def _first(parts: list[QuerySet], wanted: int) -> list[int]:
    found: list[int] = []
    for part in parts:
        if len(found) < wanted:
            found += _keys(part)[: wanted - len(found)]
    return found


def _keys(rows: QuerySet) -> QuerySet:
    return rows.prefetch_related(None).values_list("pk", flat=True)
