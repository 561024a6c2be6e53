"""How the sectional running times of two editions differ. They stand outside the entries."""

from collections import defaultdict
from dataclasses import astuple, dataclass

from consultation.books import lineage
from rulebook.content import Content
from rulebook.models import Edition
from rulebook.network import register
from rulebook.network.models import Srt
from rulebook.srt import SrtKey


@dataclass(frozen=True)
class SrtChange:
    key: SrtKey
    before: Srt | None
    after: Srt | None

    @property
    def old(self) -> Content | None:
        return self.before.content if self.before else None

    @property
    def new(self) -> Content | None:
        return self.after.content if self.after else None


def changes(old: Edition | None, new: Edition) -> list[SrtChange]:
    """Each running time issued with an edition that leads up to only one of the two."""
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
    return [
        SrtChange(key, *(_standing(versions[key], own, differing) for own in sides))
        for key in sorted({one.key for one in issued}, key=astuple)
    ]


def _standing(versions: list[Srt], own: set[int], differing: set[int]) -> Srt | None:
    """The last version issued on this side; failing that, what stood when the two parted."""
    parting = next(one for one in versions if one.edition_id in differing)
    if issued := [one for one in versions if one.edition_id in own]:
        return issued[-1]
    load = parting.agreed_after or 0  # a later Bplan may already hold the new value
    stood = [
        one
        for one in versions
        if one.pk < parting.pk and one.added_in <= load < (one.removed_in or load + 1)
    ]
    return register.newest_of(stood, parting.valid_from)
