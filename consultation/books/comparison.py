"""What differs between two editions of a route, and which proposals caused it.

Sectional running times (SRTs) stand outside a book's entries. An agreed one is in the register, and
one that Draft Rules propose is in their amendments.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from datetime import date

from django.db.models import F, Q

from consultation.cases.models import Case
from proposals.models import Change, Proposal
from rulebook import editions
from rulebook.content import Content, Difference
from rulebook.models import Edition
from rulebook.network import places, register
from rulebook.network.models import Srt
from rulebook.srt import SrtKey


def previous(edition: Edition) -> Edition | None:
    """Return the edition that this was built on or, for a baseline, the one before it."""
    return _previous(edition, list(editions.for_route(edition.route)))


@dataclass(frozen=True)
class SrtChange:
    """A running time's two values in seconds. A value is None if its edition lacks the SRT."""

    key: SrtKey
    old_s: int | None
    new_s: int | None
    valid_from: date | None = None  # of the new value, if it is in the register


def srt_changes(old: Edition | None, new: Edition) -> list[SrtChange]:
    """List each running time that was issued or proposed on the way to only one of two editions."""
    found = {one.key: one for one in agreed_srts(old, new)}
    in_old, in_new = proposed_srts(old), proposed_srts(new)
    for key, draft in (in_old | in_new).items():
        without = found.get(key) or SrtChange(key, draft.old_s, draft.old_s)
        old_s = in_old[key].new_s if key in in_old else without.old_s
        new_s = in_new[key].new_s if key in in_new else without.new_s
        found[key] = SrtChange(key, old_s, new_s)
    return [found[key] for key in sorted(found, key=astuple)]


def proposed_srts(edition: Edition | None) -> dict[SrtKey, SrtChange]:
    """Return the running times that Draft Rules would change. Other editions propose nothing."""
    if edition is None or edition.kind != Edition.Kind.DRAFT:
        return {}
    return {
        key: SrtChange(
            key, one.old.seconds if one.old else None, one.new.seconds if one.new else None
        )
        for one in edition.amendments.filter(entry=None).select_related("change")
        if (key := one.change.key)
    }


def agreed_srts(old: Edition | None, new: Edition) -> list[SrtChange]:
    """List the running times registered with an edition that leads up to only one of the two."""
    sides = [{one.pk for one in _ancestry(edition)} for edition in (old, new)]
    differing = sides[0] ^ sides[1]
    issued = register.agreed().filter(edition__in=differing)
    versions = defaultdict(list)
    on_those_links = Srt.ever().filter(
        origin__in=issued.values("origin"),
        destination__in=issued.values("destination"),
        timing_load__in=issued.values("timing_load"),
    )
    for version in sorted(on_those_links, key=lambda one: one.pk):
        versions[version.key].append(version)
    stated, found = _stated(differing), []
    for key in sorted({one.key for one in issued}, key=astuple):
        parting = next(one for one in versions[key] if one.edition_id in differing)
        before, after = (_standing(versions[key], own, parting) for own in sides)
        stated_s = stated.get((key, parting.edition_id))
        old_s, new_s = (one.seconds if one else stated_s for one in (before, after))
        found.append(SrtChange(key, old_s, new_s, after.valid_from if after else None))
    return found


@dataclass(frozen=True)
class EntryChange(Difference):
    """One difference between two editions. A running time has a key instead of an entry."""

    entry_id: int | None
    old: Content | None
    new: Content | None
    key: SrtKey | None = None

    @property
    def former_headings(self) -> str:
        """The headings that the entry stood under, if they have changed."""
        if not (self.old and self.new) or _headings(self.old) == _headings(self.new):
            return ""
        return _headings(self.old)


@dataclass(frozen=True)
class Cause:
    """What lies behind a difference. One that came with an import has no proposal or request."""

    proposals: list[Proposal]
    requests: list[Case]
    is_registered: bool  # whether it is a running time with a page in the register


def changes(old: Edition, new: Edition) -> list[EntryChange]:
    """List the entries that differ, in the order of the book, and then the running times."""
    found = [
        EntryChange(
            one.entry_id, one.old.content if one.old else None, one.new.content if one.new else None
        )
        for one in editions.differences(old, new)
    ]
    srts = srt_changes(old, new)
    names = places.names_on(one.key for one in srts)
    for srt in srts:
        was, now = (
            None if seconds is None else srt.key.as_named_row(seconds, names)
            for seconds in (srt.old_s, srt.new_s)
        )
        found.append(EntryChange(None, was, now, srt.key))
    return [one for one in found if one.old != one.new]


def causes(old: Edition, new: Edition, shown: Sequence[EntryChange]) -> list[Cause]:
    """Return the cause of each of these differences, in the same order."""
    between = set(_ancestry(old)) ^ set(_ancestry(new))
    amended = Q(amendments__entry__in=[one.entry_id for one in shown if one.entry_id])
    behind = Change.objects.filter(
        amended | Q(srt__isnull=False), amendments__edition__in=between
    ).annotate(entry_id=F("amendments__entry"))
    proposals: dict[object, set[Proposal]] = defaultdict(set)
    for change in behind.select_related("revision__proposal"):
        proposals[change.key or change.entry_id].add(change.revision.proposal)
    requests: dict[SrtKey, list[Case]] = defaultdict(list)
    for srt in register.agreed().filter(edition__in=between).prefetch_related("cases"):
        requests[srt.key] += srt.cases.all()
    registered = register.versions_of(one.key for one in shown if one.key)
    return [
        Cause(
            sorted(proposals[one.key or one.entry_id], key=lambda proposal: proposal.pk),
            requests[one.key] if one.key else [],
            is_registered=one.key in registered,
        )
        for one in shown
    ]


def _ancestry(edition: Edition | None) -> list[Edition]:
    """List the edition, then the one before it, and so on."""
    known = list(editions.for_route(edition.route)) if edition else []
    line: list[Edition] = []
    while edition and edition not in line:
        line.append(edition)
        edition = _previous(edition, known)
    return line


def _previous(edition: Edition, known: Sequence[Edition]) -> Edition | None:
    if edition.based_on_id:
        return next(one for one in known if one.pk == edition.based_on_id)
    at = known.index(edition)
    return known[at - 1] if at else None


def _standing(versions: list[Srt], own: set[int], parting: Srt) -> Srt | None:
    """Return the last version that these editions issued, or else the one both sides shared."""
    if issued := [one for one in versions if one.edition_id in own]:
        return issued[-1]
    load = parting.agreed_after or 0  # a later Bplan may already hold the new value
    stood = [
        one
        for one in versions
        if one.pk < parting.pk and one.added_in <= load < (one.removed_in or load + 1)
    ]
    return register.newest_of(stood, parting.valid_from)


def _stated(edition_ids: set[int]) -> dict[tuple[SrtKey, int | None], int | None]:
    """Return the old values that proposers gave where the register had none, by key and edition."""
    amended = Change.objects.filter(amendments__edition__in=edition_ids, srt__isnull=False)
    rows = amended.values_list("srt", "amendments__edition", "current_s", "base_srt")
    return {
        (SrtKey(**key), edition): old_s for key, edition, old_s, known in rows if key and not known
    }


def _headings(content: Content) -> str:
    above = (
        f"{content.section} {content.section_title}",
        f"{content.line_of_route} {content.line_name}",
        content.location,
        content.table,
        " | ".join(content.columns),
    )
    return "; ".join(filter(None, map(str.strip, above)))
