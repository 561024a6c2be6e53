"""How the sectional running times of two editions differ. They stand outside the entries.

An agreed running time is in the register. One that Draft Rules propose is only in their amendments.
"""

from collections import defaultdict
from dataclasses import astuple, dataclass
from datetime import date

from consultation.books import lineage
from proposals.models import Change
from rulebook.models import Edition
from rulebook.network import register
from rulebook.network.models import Srt
from rulebook.srt import SrtKey


@dataclass(frozen=True)
class SrtChange:
    """The values are in seconds, and None where an edition has no such running time."""

    key: SrtKey
    old_s: int | None
    new_s: int | None
    valid_from: date | None = None  # of the new value, if it is in the register


def changes(old: Edition | None, new: Edition) -> list[SrtChange]:
    """Each running time that was issued, or is proposed, on the way to only one of the two."""
    found = {one.key: one for one in agreed(old, new)}
    in_old, in_new = proposed(old), proposed(new)
    for key, draft in (in_old | in_new).items():
        without = found.get(key) or SrtChange(key, draft.old_s, draft.old_s)
        old_s = in_old[key].new_s if key in in_old else without.old_s
        new_s = in_new[key].new_s if key in in_new else without.new_s
        found[key] = SrtChange(key, old_s, new_s)
    return [found[key] for key in sorted(found, key=astuple)]


def proposed(edition: Edition | None) -> dict[SrtKey, SrtChange]:
    """What Draft Rules would change. Any other edition proposes nothing."""
    if edition is None or edition.kind != Edition.Kind.DRAFT:
        return {}
    return {
        key: SrtChange(
            key, one.old.seconds if one.old else None, one.new.seconds if one.new else None
        )
        for one in edition.amendments.filter(entry=None).select_related("change")
        if (key := one.change.key)
    }


def agreed(old: Edition | None, new: Edition) -> list[SrtChange]:
    """Those entered in the register with an edition that leads up to only one of the two."""
    sides = [{one.pk for one in lineage.ancestry(edition)} for edition in (old, new)]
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


def _standing(versions: list[Srt], own: set[int], parting: Srt) -> Srt | None:
    """The last version issued on this side; failing that, what stood when the two parted."""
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
    """By key and edition, the old value that a proposer gave where the register had none."""
    amended = Change.objects.filter(amendments__edition__in=edition_ids, srt__isnull=False)
    rows = amended.values_list("srt", "amendments__edition", "current_s", "base_srt")
    return {
        (SrtKey(**key), edition): old_s for key, edition, old_s, known in rows if key and not known
    }
