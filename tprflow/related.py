"""Joining rows that were read apart, as `prefetch_related` would, so that nothing is read again."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import Model


def link(rows: Sequence[Model], name: str, parents: Iterable[Model]) -> None:
    """Give each row the one that its foreign key names. It reads for itself any that is missing."""
    if not rows:
        return
    field: Any = rows[0]._meta.get_field(name)
    by_pk = {one.pk: one for one in parents}
    for row in rows:
        if parent := by_pk.get(getattr(row, field.attname)):
            field.set_cached_value(row, parent)


def attach(parents: Iterable[Model], name: str, rows: Iterable[tuple[int, Model]]) -> None:
    """Fill `parent.name.all()` with these rows, each of which is paired with its parent's key."""
    groups = defaultdict(list)
    for pk, row in rows:
        groups[pk].append(row)
    for parent in parents:
        known = vars(parent).setdefault("_prefetched_objects_cache", {})
        known.pop(name, None)
        own = known[name] = getattr(parent, name).get_queryset()
        own._result_cache, own._prefetch_done = groups[parent.pk], True
