"""One SRT of a sheet, and what can be wrong with it."""

from dataclasses import dataclass

from tprflow.files.table import BadSheet, CellFault

__all__ = ["BadSheet", "CellFault", "SrtRow"]


@dataclass(frozen=True)
class SrtRow:
    """`start` and `end` are `stop` or `pass`. `action` is `add`, `amend`, `delete`, or empty if
    the sheet does not show which. A deletion has no technical or planning value.

    `method_s` is what the chosen rounding gives, and `drift_s` is planned less technical time
    since the start of the row's run. Rows with the same `run` were rounded together.
    """

    row: int
    from_place: str
    to_place: str
    line: str
    timing_load: str
    start: str
    end: str
    technical_s: int | None
    planning_s: int | None
    current_s: int | None
    action: str
    reason: str
    method_s: int | None = None
    run: int | None = None
    drift_s: int | None = None
    marks: tuple[str, ...] = ()

    @property
    def departs(self) -> bool:
        """Whether the planning value overrides the rounding (1.4.10)."""
        return self.planning_s != self.method_s
