"""What the rules say now about the things that some changes touch."""

from collections.abc import Iterable

from django.db.models import QuerySet

from proposals.models import Change
from rulebook import editions
from rulebook.content import Content
from rulebook.models import Edition, EntryVersion
from rulebook.network import register
from rulebook.network.models import Srt
from tprflow.compiled import compiled


@compiled
def _versions(edition: Edition | None, entry_ids: list[int]) -> QuerySet[EntryVersion]:
    return editions.versions_in(edition).filter(entry__in=entry_ids).order_by()


class Standing:
    """Loaded once for many changes."""

    def __init__(self, edition: Edition | None, changes: Iterable[Change]) -> None:
        changes = list(changes)
        entry_ids = [change.base.entry_id for change in changes if change.base]
        versions = _versions(edition, entry_ids)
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

    def has_moved(self, change: Change) -> bool:
        """Whether the rule says something other than what the change was written against."""
        now, then = self.content(change), change.old
        return (now and now.cells) != (then and then.cells)
