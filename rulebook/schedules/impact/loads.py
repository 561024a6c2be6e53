"""Which Bplan timing loads a CIF schedule may have been timed with."""

from rulebook.network.models import TimingLoad
from rulebook.schedules.timings import Traction


class Loads:
    def __init__(self) -> None:
        self._all = list(TimingLoad.current().order_by("name"))
        self._names = {load.name for load in self._all}
        self._found: dict[Traction, list[str]] = {}

    def knows(self, name: str) -> bool:
        return name in self._names

    def candidates(self, traction: Traction) -> list[str]:
        """Find the loads of the same power and weight, preferring those of the same speed."""
        if traction not in self._found:
            alike = [one for one in self._all if (one.power, one.cif_load) == traction[:2]]
            speed = traction.speed.lstrip("0")
            same = [one for one in alike if speed in (str(one.top_speed), _named_speed(one))]
            self._found[traction] = [one.name for one in same or alike]
        return self._found[traction]

    def may_be(self, traction: Traction, name: str) -> bool:
        """A train is ruled out only when Bplan knows both loads and they differ."""
        found = self.candidates(traction)
        return name in found or not found or not self.knows(name)


def _named_speed(load: TimingLoad) -> str | None:
    fields = load.name.split("/")
    return fields[2] if len(fields) > 2 else None
