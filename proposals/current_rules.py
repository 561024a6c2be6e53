"""Comparing changes with the edition and the register that they would be made to."""

from collections.abc import Iterable

from proposals.models import Change
from rulebook import editions
from rulebook.content import Content
from rulebook.models import Edition, EntryVersion
from rulebook.network import register
from rulebook.network.models import Srt


class CurrentRules:
    """The entries and running times that some changes touch, loaded together."""

    def __init__(self, edition: Edition | None, changes: Iterable[Change]) -> None:
        self._edition, changes = edition, list(changes)
        entry_ids = [change.base.entry_id for change in changes if change.base]
        versions = editions.versions_in(edition).filter(entry__in=entry_ids).order_by()
        self._versions = {version.entry_id: version for version in versions}
        self._srts = register.latest(change.key for change in changes if change.key)

    def version(self, change: Change) -> EntryVersion | None:
        return self._versions.get(change.base.entry_id) if change.base else None

    def srt(self, change: Change) -> Srt | None:
        return self._srts.get(change.key) if change.key else None

    def content(self, change: Change) -> Content | None:
        if change.key:
            srt = self.srt(change)
            return srt.content if srt else change.old
        version = self.version(change)
        return version.content if version else None

    def other_book(self, change: Change) -> Edition | None:
        """The edition that a change was written against, if that is another timetable's."""
        if not change.base:
            return None
        proposal = change.revision.proposal
        holding = list(editions.for_route(proposal.route).filter(placements__version=change.base))
        own = {proposal.timetable_id, self._edition and self._edition.timetable_id}
        return holding[-1] if holding and not any(e.timetable_id in own for e in holding) else None

    def why_moved(self, change: Change) -> str:
        """Explain why a change `has_moved`, and what its author can do about it."""
        is_here = change.key or self.version(change)
        if book := self.other_book(change):
            timetable = change.revision.proposal.timetable
            start = f"it was written against {book}, but this proposal is for the {timetable} "
            if is_here:
                return start + (
                    "timetable, where the rule says something else. Open the change and save it "
                    "again, or choose the other timetable."
                )
            return start + (
                f"timetable, whose rules do not have this entry. Choose the {book.timetable} "
                "timetable under Reasons and sources, or remove the change."
            )
        if is_here:
            return "the rule has changed since this was written. Open the change and save it again."
        return "the entry has since been deleted from the book. Remove the change."

    def has_moved(self, change: Change) -> bool:
        """Whether the rule says something other than what the change was written against."""
        now, then = self.content(change), change.old
        return (now and now.cells) != (then and then.cells)
