"""Protecting the changes published in tprflow from an import of a file that predates them."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from rulebook import editions, merge
from rulebook.content import Content
from rulebook.models import Edition, EntryVersion

Rows = list[tuple[Content, EntryVersion | None]]
Pair = tuple[Content | None, Content | None]  # an entry as it is, and as it would be


class PublishedChanges:
    """The published amendments, additions and deletions that an edition holds.

    They are found by their wording in every edition up to this one, so they are still known after
    any number of imports have carried them forward.
    """

    def __init__(self, edition: Edition, versions: Sequence[EntryVersion]) -> None:
        self.versions = versions
        issued = [
            one
            for one in editions.for_route(edition.route)
            if one.kind in (Edition.Kind.AMENDED, Edition.Kind.FINAL) and one.order <= edition.order
        ]
        made = EntryVersion.objects.filter(source=None, placements__edition__in=issued)
        published = {(one.entry_id, merge.words(one.content)) for one in made.distinct()}
        self.entries = {
            one.entry_id
            for one in versions
            if (one.entry_id, merge.words(one.content)) in published
        }
        held = {one.entry_id for one in versions}
        deleted = {entry for one in issued for entry in _deleted_by(one)} - held
        self.replaced: dict[int, set[str]] = defaultdict(set)
        wordings = set()
        current = {one.pk for one in versions}
        for one in EntryVersion.objects.filter(entry__in=self.entries | deleted).defer("words"):
            if one.pk not in current:
                self.replaced[one.entry_id].add(merge.words(one.content))
                wordings.add((one.entry_id, _wording(one.content)))
        self.withdrawn = Counter(wording for _, wording in wordings)

    def kept_in(self, rows: Rows) -> tuple[Rows, int]:
        """Restore the changes that the rows lack, and count them.

        A published wording is restored only where the file has a wording that it replaced. If the
        file says something new, the file wins, and `undone_by` reports it.
        """
        withdrawn = self.withdrawn.copy()
        kept: Rows = []
        restored = 0
        for content, was in rows:
            if was is None and withdrawn[_wording(content)]:
                withdrawn[_wording(content)] -= 1
                restored += 1
                continue
            if was and self._is_reworded(was, content) and self._is_outdated(was, content):
                now = was.content
                content = replace(
                    content,
                    kind=now.kind,
                    columns=now.columns,
                    cells=now.cells,
                    seconds=now.seconds,
                )
                restored += 1
            kept.append((content, was))
        continued = {was.entry_id for _, was in kept if was}
        for at, version in enumerate(self.versions):
            if version.entry_id in self.entries and version.entry_id not in continued:
                _put_back(kept, version, self.versions[at - 1] if at else None)
                restored += 1
        return kept, restored

    def undone_by(self, rows: Rows) -> list[Pair]:
        """List the changes that would be lost if the edition held these rows."""
        continued = {was.entry_id for _, was in rows if was}
        dropped = self.entries - continued
        return [
            *((was.content, new) for new, was in rows if was and self._is_reworded(was, new)),
            *((one.content, None) for one in self.versions if one.entry_id in dropped),
            *((None, new) for new, was in rows if was is None and self.withdrawn[_wording(new)]),
        ]

    def _is_reworded(self, was: EntryVersion, content: Content) -> bool:
        return was.entry_id in self.entries and merge.words(content) != merge.words(was.content)

    def _is_outdated(self, was: EntryVersion, content: Content) -> bool:
        is_replaced = merge.words(content) in self.replaced[was.entry_id]
        return is_replaced or bool(self.withdrawn[_wording(content)])


def _wording(content: Content) -> tuple[str, str, str]:
    return (content.location, content.table, merge.words(content))


def _deleted_by(edition: Edition) -> set[int]:
    """Return the entries that an edition deleted, including through its Draft Rules."""
    beneath, base = [], edition.based_on
    while base:
        beneath.append(base)
        base = base.based_on if base.kind == Edition.Kind.DRAFT else None
    before = EntryVersion.objects.filter(placements__edition__in=beneath)
    gone = before.exclude(entry__in=edition.placements.values("entry"))
    return set(gone.values_list("entry", flat=True))


def _put_back(rows: Rows, version: EntryVersion, above: EntryVersion | None) -> None:
    after = next((at for at, (_, was) in enumerate(rows) if above and was == above), None)
    content = version.content
    if after is not None and above and above.content.place == content.place:
        beside = rows[after][0]  # the file may know the line of route that a single page did not
        content = replace(content, line_of_route=beside.line_of_route, line_name=beside.line_name)
    rows.insert(merge.slot_for([one for one, _ in rows], content, after), (content, version))
