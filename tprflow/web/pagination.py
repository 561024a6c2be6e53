"""The pager for every list, on pages and in the API, and the orders that long lists sort by."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import F, Q, QuerySet
from django.db.models.expressions import Combinable, OrderBy
from django.utils.functional import cached_property

SIZE = 50
MOST_COUNTED = 1000


class Pager(Paginator):
    """Django's paginator, with three options for querysets that can be very long.

    With `count_to`, it counts no further than that number of rows.
    With `read_from`, it sorts and skips primary keys alone, and then reads the page's rows from
    that queryset. Joins and annotations that are only for display belong there.
    With `parts` as well, the keys come from each of those querysets in turn: see `Part`.
    """

    def __init__(
        self,
        rows: QuerySet | Sequence,
        per_page: int,
        *,
        count_to: int | None = None,
        read_from: QuerySet | None = None,
        parts: Sequence[QuerySet] = (),
    ) -> None:
        super().__init__(rows, per_page)
        self.rows: Any = rows
        self.count_to, self.read_from, self.parts = count_to, read_from, parts

    @cached_property
    def count(self) -> int:
        if self.count_to is None:
            return super().count
        return int(self.rows.values("pk").order_by()[: self.count_to + 1].count())

    @property
    def is_endless(self) -> bool:
        """Whether counting stopped early, so that the number of pages is not known."""
        return self.count_to is not None and self.count > self.count_to

    def page(self, number: int | str) -> Page:
        number = self.validate_number(number)
        return Page(self.rows_from((number - 1) * self.per_page), number, self)

    def rows_from(self, start: int) -> Any:
        """One page's worth of rows, beginning at any offset."""
        if self.read_from is None:
            return self.rows[start : start + self.per_page]
        keys = self._keys(start, start + self.per_page)
        found = self.read_from.order_by().in_bulk(keys)
        return [found[key] for key in keys if key in found]

    def _keys(self, start: int, stop: int) -> list[int]:
        parts = [part.values_list("pk", flat=True) for part in self.parts or [self.rows]]
        if len(parts) == 1:
            return list(parts[0][start:stop])
        keys: list[int] = []
        for part in parts:
            keys += part[: stop - len(keys)]
        return keys[start:]


class BlanksLast(F):
    """A sort key that can be null. By default, the two databases put nulls at opposite ends."""

    def asc(self, **_: Any) -> OrderBy:
        return super().asc(nulls_last=True)

    def desc(self, **_: Any) -> OrderBy:
        return super().desc(nulls_last=True)


@dataclass(frozen=True)
class Part:
    """One stretch of a sorted list: the rows that match `which`, sorted `by` these keys.

    No index can sort a whole list by a computed or joined value. But most rows usually share one
    value, as closed cases do, and those can be a part of their own that is read in primary key
    order. Every row must be in exactly one part.
    """

    which: Q
    by: Sequence[str | Combinable] = ()
    is_blank: bool = False  # Such a part stays last when the order is reversed.


def in_order(
    rows: QuerySet, parts: Sequence[Part], *, is_descending: bool = False
) -> list[QuerySet]:
    """A sorted queryset for each part. The primary key breaks ties, so no row changes pages."""

    def directed(key: Any) -> Any:
        key = F(key) if isinstance(key, str) else key
        if isinstance(key, OrderBy):
            return key
        return key.desc() if is_descending else key.asc()

    parts = sorted(parts[::-1] if is_descending else parts, key=lambda part: part.is_blank)
    return [rows.filter(part.which).order_by(*map(directed, [*part.by, "pk"])) for part in parts]
