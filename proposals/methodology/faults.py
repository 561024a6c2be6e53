"""Everything wrong with a calculation's inputs, reported together."""

from collections.abc import Sequence
from dataclasses import dataclass

from tprflow.errors import Refused

_SHOWN = 10


@dataclass(frozen=True)
class Fault:
    """`row` counts from 1 along the list as it was sent, blank rows included."""

    key: str
    message: str
    row: int | None = None

    def __str__(self) -> str:
        where = f"{self.key}, row {self.row}" if self.row else self.key
        return f"{where}: {self.message}" if where else self.message


class BadInput(Refused):
    """The inputs cannot be used. `faults` holds every reason."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        super().__init__(one_line(faults), field=faults[0].key or None)
        self.faults = tuple(faults)


def one_line(faults: Sequence[object]) -> str:
    more = [f"And {len(faults) - _SHOWN} more."] * (len(faults) > _SHOWN)
    return " ".join(" ".join([*map(str, faults[:_SHOWN]), *more]).split())
