"""How the sectional running times of two editions differ. They stand outside the entries."""

from collections import defaultdict
from dataclasses import astuple, dataclass

from consultation.books import lineage
from rulebook.content import Content
from rulebook.models import Edition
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
    issued = Srt.objects.filter(edition__in=lineage.between(old, new))
    versions = defaultdict(list)
    on_those_links = Srt.objects.filter(
        origin__in=issued.values("origin"), destination__in=issued.values("destination")
    )
    for version in on_those_links.order_by("pk"):
        versions[version.key].append(version)
    sides = [{one.pk for one in lineage.ancestry(edition)} for edition in (old, new)]
    return [
        SrtChange(key, *(_standing(versions[key], own, sides[0] ^ sides[1]) for own in sides))
        for key in sorted({one.key for one in issued}, key=astuple)
    ]


def _standing(versions: list[Srt], own: set[int], differing: set[int]) -> Srt | None:
    """The last version issued on this side; failing that, what stood before the two parted."""
    parting = next(at for at, one in enumerate(versions) if one.edition_id in differing)
    candidates = versions[:parting] + [one for one in versions[parting:] if one.edition_id in own]
    return candidates[-1] if candidates else None
