"""Keeping what was published here when a file that predates it is imported on top."""

from dataclasses import replace

from rulebook import matching
from rulebook.content import Content
from rulebook.models import Edition, EntryVersion

Rows = list[tuple[Content, EntryVersion | None]]


def published_changes(rows: Rows, old: list[EntryVersion], base: Edition) -> tuple[Rows, int]:
    """The rows with published changes put back, and how many were.

    A published wording stays only against a wording that it replaced. If the file says something
    new, the file is the later word.
    """
    published = {one.entry_id: one for one in old if one.source_id is None}
    replaced = EntryVersion.objects.filter(entry__in=published).values_list("entry", "cells")
    earlier = {(entry_id, tuple(cells)) for entry_id, cells in replaced}
    deleted = _deleted_under(base, old)
    kept: Rows = []
    restored = 0
    for content, was in rows:
        if was is None and _wording(content) in deleted:
            restored += 1
            continue
        if was and content.cells != was.content.cells and (was.entry_id, content.cells) in earlier:
            content = replace(content, cells=was.content.cells, seconds=was.seconds)
            restored += 1
        kept.append((content, was))
    continued = {was.entry_id for _, was in kept if was}
    for at, version in enumerate(old):
        if version.entry_id in published and version.entry_id not in continued:
            _put_back(kept, version, old[at - 1] if at else None)
            restored += 1
    return kept, restored


def _wording(content: Content) -> tuple[str, str, tuple[str, ...]]:
    return (content.location, content.table, content.cells)


def _deleted_under(base: Edition, old: list[EntryVersion]) -> set[tuple[str, str, tuple[str, ...]]]:
    """What the editions that `base` was published on top of held, and it does not."""
    beneath, edition = [], base.based_on
    while edition:
        beneath.append(edition)
        edition = edition.based_on
    gone = EntryVersion.objects.filter(placements__edition__in=beneath).exclude(
        entry__placements__edition=base
    )
    return {_wording(one.content) for one in gone} - {_wording(one.content) for one in old}


def _put_back(rows: Rows, version: EntryVersion, above: EntryVersion | None) -> None:
    after = next((at for at, (_, was) in enumerate(rows) if above and was == above), None)
    content = version.content
    if after is not None and above and above.content.place == content.place:
        beside = rows[after][0]  # the file may know the line of route that a single page did not
        content = replace(content, line_of_route=beside.line_of_route, line_name=beside.line_name)
    rows.insert(matching.slot_for([one for one, _ in rows], content, after), (content, version))
