"""What differs between any two editions of a route, and which proposals caused it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import F, Q

from consultation.books import lineage, running_times
from consultation.cases.models import Case
from proposals.models import Change as ProposedChange
from proposals.models import Proposal
from rulebook import editions
from rulebook.content import Content, Difference
from rulebook.models import Edition
from rulebook.network import places, register
from rulebook.srt import SrtKey


@dataclass(frozen=True)
class Change(Difference):
    """A running time has a key instead of an entry."""

    entry_id: int | None
    old: Content | None
    new: Content | None
    key: SrtKey | None = None

    @property
    def former_headings(self) -> str:
        """What it used to stand under, if that is not what it stands under now."""
        if not (self.old and self.new) or _headings(self.old) == _headings(self.new):
            return ""
        return _headings(self.old)


@dataclass(frozen=True)
class Cause:
    """What lies behind a difference. One that came with an import has no proposal or request."""

    proposals: list[Proposal]
    requests: list[Case]
    is_registered: bool  # whether it is a running time with a page in the register


def changes(old: Edition, new: Edition) -> list[Change]:
    """Entries in the order of the book, then running times. A change since undone is left out."""
    found = [
        Change(
            one.entry_id, one.old.content if one.old else None, one.new.content if one.new else None
        )
        for one in editions.differences(old, new)
    ]
    srts = running_times.changes(old, new)
    names = places.names_on(one.key for one in srts)
    for srt in srts:
        was, now = (
            None if seconds is None else srt.key.as_named_row(seconds, names)
            for seconds in (srt.old_s, srt.new_s)
        )
        found.append(Change(None, was, now, srt.key))
    return [one for one in found if one.old != one.new]


def causes(old: Edition, new: Edition, shown: Sequence[Change]) -> list[Cause]:
    """One for each of these differences, in turn."""
    between = lineage.between(old, new)
    amended = Q(amendments__entry__in=[one.entry_id for one in shown if one.entry_id])
    behind = ProposedChange.objects.filter(
        amended | Q(srt__isnull=False), amendments__edition__in=between
    ).annotate(entry_id=F("amendments__entry"))
    proposals: dict[object, set[Proposal]] = defaultdict(set)
    for change in behind.select_related("revision__proposal"):
        proposals[change.key or change.entry_id].add(change.revision.proposal)
    requests: dict[SrtKey, list[Case]] = defaultdict(list)
    for srt in register.agreed().filter(edition__in=between).prefetch_related("cases"):
        requests[srt.key] += srt.cases.all()
    registered = register.versions(one.key for one in shown if one.key)
    return [
        Cause(
            sorted(proposals[one.key or one.entry_id], key=lambda proposal: proposal.pk),
            requests[one.key] if one.key else [],
            is_registered=one.key in registered,
        )
        for one in shown
    ]


def _headings(content: Content) -> str:
    above = (
        f"{content.section} {content.section_title}",
        f"{content.line_of_route} {content.line_name}",
        content.location,
        content.table,
        " | ".join(content.columns),
    )
    return "; ".join(filter(None, map(str.strip, above)))
