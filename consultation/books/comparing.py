"""What differs between any two editions of a route, and which proposals caused it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from consultation.books import lineage, running_times
from proposals.models import Proposal
from rulebook import editions
from rulebook.content import Content, Difference
from rulebook.models import Edition, Entry


@dataclass(frozen=True)
class Change(Difference):
    """A running time has no entry."""

    entry_id: int | None
    old: Content | None
    new: Content | None

    @property
    def former_headings(self) -> str:
        """What it used to stand under, if that is not what it stands under now."""
        if not (self.old and self.new) or _headings(self.old) == _headings(self.new):
            return ""
        return _headings(self.old)


def changes(old: Edition, new: Edition) -> list[Change]:
    """Entries in the order of the book, then running times. A change since undone is left out."""
    found = [
        Change(one.entry_id, *(side.content if side else None for side in (one.old, one.new)))
        for one in editions.differences(old, new)
    ]
    found += [Change(None, one.old, one.new) for one in running_times.changes(old, new)]
    return [one for one in found if one.old != one.new]


def causes(old: Edition, new: Edition, shown: Iterable[Change]) -> dict[int | None, list[Proposal]]:
    """By entry. A difference that came with an import has none."""
    amended = Entry.objects.filter(
        pk__in=[one.entry_id for one in shown if one.entry_id],
        amendments__edition__in=lineage.between(old, new),
    )
    pairs = set(amended.values_list("pk", "amendments__change__revision__proposal"))
    proposals = Proposal.objects.in_bulk({proposal for _, proposal in pairs})
    found: dict[int | None, list[Proposal]] = defaultdict(list)
    for entry, proposal in sorted(pairs):
        found[entry].append(proposals[proposal])
    return found


def _headings(content: Content) -> str:
    above = (
        f"{content.section} {content.section_title}",
        f"{content.line_of_route} {content.line_name}",
        content.location,
        content.table,
        " | ".join(content.columns),
    )
    return "; ".join(filter(None, map(str.strip, above)))
