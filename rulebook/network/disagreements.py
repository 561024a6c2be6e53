"""Where a Bplan file, loaded after an SRT was agreed, says something else."""

from dataclasses import dataclass
from datetime import date, timedelta

from rulebook.network import register
from rulebook.network.models import Load, Srt
from rulebook.notation import half_minutes
from tprflow import clock, wording


@dataclass(frozen=True)
class Disagreement:
    """`bplan_s` is what Bplan has from the day `since`: None if it has nothing."""

    agreed: Srt
    bplan_s: int | None
    since: date

    def __str__(self) -> str:
        ours, theirs = (
            "none" if seconds is None else half_minutes(seconds)
            for seconds in (self.agreed.seconds, self.bplan_s)
        )
        return f"{self.agreed}: agreed {ours}, but Bplan has {theirs} on {wording.day(self.since)}."


def find() -> list[Disagreement]:
    load = Load.done(Load.Kind.BPLAN).filter(counts__has_key="TLK").first()
    if not load:
        return []
    last = {srt.key: srt for srt in sorted(register.agreed(), key=lambda srt: srt.pk)}
    earlier = {key: srt for key, srt in last.items() if (srt.agreed_after or 0) < load.number}
    versions = register.versions(earlier)
    found = (
        _compare(srt, [row for row in versions[key] if not row.is_agreed])
        for key, srt in earlier.items()
    )
    return [one for one in found if one]


def _compare(agreed: Srt, bplan: list[Srt]) -> Disagreement | None:
    """From today on: it no longer matters that Bplan caught up late."""
    first = max(agreed.valid_from, clock.today())
    ends = [row.valid_to for row in bplan if row.valid_to and row.valid_to < date.max]
    turns = {*(row.valid_from for row in bplan), *(end + timedelta(days=1) for end in ends)}
    for day in [first, *sorted(turn for turn in turns if turn > first)]:
        theirs = register.in_force(bplan, day)
        seconds = theirs.seconds if theirs else None
        if seconds != agreed.seconds:
            return Disagreement(agreed, seconds, day)
    return None
