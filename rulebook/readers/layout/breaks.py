"""Whether a line of a table starts a row, or is more of the row above."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from rulebook.content import Kind
from rulebook.readers import headings, phrases
from rulebook.readers.layout.grid import Grid
from rulebook.readers.values import is_bare_value, opens_with_value

_MOVEMENTS = (Kind.ADJUSTMENT, Kind.JUNCTION_MARGIN)
_TWO_ENDS = re.compile(r"\b(?:to|and)\b|\S ?[-–] ?[A-Z]|[-–]$")
_LAST_WORD = r"(?:Junction|Jn|Signals?|Sidings?|Loop|Yard|Depot|Crossovers?|[A-Z]{1,3}\d{2,4})"
_NAME_ENDS = re.compile(rf"(?:\b(?!Signal|Depot){_LAST_WORD}|\))$")
_NAME_GOES_ON = re.compile(rf"{_LAST_WORD}\b|[-–]|\S+ (?:Signals|Sidings)$")
_DIVIDER = re.compile(r"(?:Up|Down)(?: \(.*\))?(?: ?[-–].*| [Dd]irection)?|Exceptions:?")
# The type is proportional, so a cell can be full well short of its column's width in characters.
_FULL = 0.75
_SURELY_FULL = 0.9


@dataclass(frozen=True)
class RowSoFar:
    """`parts` has each cell's lines, `lead` those of the first cell even if it is a merged one,
    and `above` the cells of the last line.
    """

    grid: Grid
    parts: Sequence[Sequence[str]]
    lead: Sequence[str]
    above: Sequence[str]

    def ends_at_lead(self, cells: Sequence[str]) -> bool:
        """Whether the words in the first column start a new first cell."""
        lead, again = cells[0], self.second_values(cells)
        if not self.lead:
            has_figures = any(is_bare_value(cell) for cell in cells[1:])
            return bool(again) or self._has_value() or (has_figures and not self.grid.headings)
        if not self.above[0]:
            return not lead[0].islower() and (bool(again) or not phrases.cannot_open(lead))
        if self.runs_on(0, lead):
            # A bracket that is never closed is a slip of the pen, if a whole row follows it.
            is_slip = not (phrases.cannot_open(lead) or phrases.dangles(self.above[0]))
            return is_slip and bool(again) and phrases.opens_movement(lead) and all(cells)
        if self._is_divided(cells) or self._is_alike(cells) or self._repeats(cells, again):
            return True
        if self.grid.kind is Kind.HEADWAY:
            return self._is_new_stretch(cells, bool(again))
        if self.grid.lists_places:
            return self._is_new_place(cells, bool(again))
        if again:
            return not self._is_tail_beside_value(cells)
        return self._is_new_without_value(cells)

    def ends_at_value(self, cells: Sequence[str]) -> bool:
        """Whether a row starts under a merged first cell.

        Values stacked in one cell stay there, unless joining them would make another number.
        """
        if self.grid.kind is Kind.ENGINEERING_ALLOWANCE and cells[1] and self.parts[1]:
            return True
        again = self.second_values(cells)
        for at in again:
            is_alone = len(self.parts[at]) == 1 and is_bare_value(self.parts[at][0])
            if self.grid.lists_places:
                return False
            if is_alone or not self.above[at] or (is_bare_value(cells[at]) and any(cells[1:at])):
                return True
        return bool(again) and any(
            cells[at] and not phrases.cannot_open(cells[at]) and not self.runs_on(at, cells[at])
            for at in range(1, again[0])
            if at not in self.grid.valued
        )

    def merged_columns(self, cells: Sequence[str]) -> list[int]:
        """Where a row that starts under a merged first cell has more of the cells above."""
        again = self.second_values(cells)
        return [
            at
            for at, cell in enumerate(cells)
            if cell
            and at not in again
            and (at == 0 or self.runs_on(at, cell) or self._is_more_reason(at, cells))
        ]

    def _is_more_reason(self, at: int, cells: Sequence[str]) -> bool:
        """Beside a first cell that wraps, a reason that is not a fresh one wraps too."""
        cell = cells[at]
        if not cells[0] or cell in self.parts[at]:
            return False
        if self.grid.headings[at : at + 1] != ("Reason",) or not self.above[at]:
            return False
        return self._wraps(at, cell) and not re.match("Speed|Approach|Accel|Decel|Slow|Not ", cell)

    def second_values(self, cells: Sequence[str]) -> list[int]:
        """The columns in which the line gives a value and the row already has one."""
        return [at for at in self.grid.valued if cells[at] and self._is_second(at, cells[at])]

    def runs_on(self, at: int, cell: str) -> bool:
        above = self.above[at]
        if not above or is_bare_value(above):
            return False
        return phrases.cannot_open(cell) or phrases.is_unfinished(above)

    def _is_second(self, at: int, cell: str) -> bool:
        if not self.parts[at]:
            return False
        last, is_only = self.parts[at][-1], len(self.grid.valued) == 1
        is_over = is_bare_value(last) or not (self.above[at] and phrases.is_unfinished(last))
        if not opens_with_value(cell):
            return is_only and is_over and phrases.is_no_margin(cell)
        return is_over and (is_only or is_bare_value(last) or opens_with_value(self.parts[at][0]))

    def _is_divided(self, cells: Sequence[str]) -> bool:
        """Whether this line or the last is a subheading such as `Up – Weekdays`."""
        if len(self.lead) == 1 and not any(self.parts[1:]) and _DIVIDER.fullmatch(self.lead[0]):
            return True
        is_lone = not any(cells[1:]) and self.grid.kind not in _MOVEMENTS
        return is_lone and bool(_DIVIDER.fullmatch(cells[0]))

    def _is_alike(self, cells: Sequence[str]) -> bool:
        """Whether the line starts as the row did, as in a list of platforms or of codes."""
        if not any(cells[1:]) or self.grid.kind in _MOVEMENTS:
            return False
        first, second = (re.sub(r"\d", "0", text.split()[0]) for text in (self.lead[0], cells[0]))
        is_code = " " not in self.lead[0] + cells[0] and "0" in first and "0" in second
        if first == second or is_code:
            return True
        restarts = cells[1] and self.parts[1] and cells[1].split()[0] == self.parts[1][0].split()[0]
        return len(cells) == 2 and bool(restarts) and cells[1][0].isupper()

    def _is_tail_beside_value(self, cells: Sequence[str]) -> bool:
        """Whether the first cell wraps beside a second value, having more lines than that."""
        lead, between = cells[0], self._between()
        if self.grid.kind not in _MOVEMENTS:
            return False
        lacks_a_cell = any(not cells[at] for at in between)
        if not self._wraps(0, lead):
            return lacks_a_cell and lead.startswith("Approaching ")
        if any(cells[at] and self.runs_on(at, cells[at]) for at in between):
            return not phrases.opens_movement(lead) or " " not in lead
        if lead in ("Junction", "Jn"):
            return True
        return (
            self.grid.kind is Kind.ADJUSTMENT and lacks_a_cell and not phrases.opens_movement(lead)
        )

    def _repeats(self, cells: Sequence[str], again: list[int]) -> bool:
        """Whether a stack of values such as `2 Non-stop`, `3 Stopping` is starting again."""
        pairs = [
            (_words(cells[at]), _words(self.parts[at][0])) for at in again if self.parts[at][1:]
        ]
        return self.grid.kind is Kind.HEADWAY and any(one == other != "" for one, other in pairs)

    def _is_new_stretch(self, cells: Sequence[str], again: bool) -> bool:
        """A headway's first cell names two ends, so a line that names one finishes it."""
        lead = cells[0]
        has_value = any(cells[at] for at in self.grid.valued)
        if re.match(r"(?:Junction|Jn)\b|[-–]", lead):
            return False
        if _TWO_ENDS.search(re.sub(r"\(.*?\)", "", lead)) or "headway" in lead.lower():
            is_complete = _TWO_ENDS.search(" ".join(self.lead[-3:])) and any(self.parts[1:])
            return again or bool(is_complete) or not self._wraps(0, lead)
        if has_value and not any(self.above[at] for at in self.grid.valued):
            return self._has_value()
        return not self._wraps(0, lead) and (again or not any(cells[1:]))

    def _is_new_place(self, cells: Sequence[str], again: bool) -> bool:
        lead = cells[0]
        if _NAME_GOES_ON.match(lead) and self._wraps(0, lead) and not again:
            return False
        if again or _NAME_ENDS.search(self.above[0]) or not self._wraps(0, lead, _SURELY_FULL):
            return True
        return any(cell and not above for cell, above in zip(cells, self.above, strict=True))

    def _is_new_without_value(self, cells: Sequence[str]) -> bool:
        others = [at for at, cell in enumerate(cells) if at and cell]
        if self._has_value() and any(not self.above[at] for at in others if at in self.grid.valued):
            return True
        if any(self.runs_on(at, cells[at]) for at in others) or self._lacks_its_value(cells):
            return False
        if not self._wraps(0, cells[0]):
            return True
        return any(self.parts[1:]) and any(
            not self.above[at] or not self._wraps(at, cells[at]) for at in others
        )

    def _lacks_its_value(self, cells: Sequence[str]) -> bool:
        """Where every row has a value, a line with none is more of the row above."""
        lead = cells[0]
        if not self._has_value():
            return False
        if self.grid.kind in _MOVEMENTS:
            if any(cells[at] and is_bare_value(self.above[at]) for at in self.grid.valued):
                return False
            return self._wraps(0, lead) or any(cells[1:]) or not headings.is_subheading(lead)
        if self.grid.kind is Kind.ROW:
            return len(cells) == 2 and not cells[1] and len(lead) > 20
        return self._wraps(0, lead) and not headings.is_subheading(lead)

    def _between(self) -> list[int]:
        """The row's filled columns between its first cell and its value."""
        valued = self.grid.valued
        return [at for at in range(1, max(valued)) if self.parts[at] and at not in valued]

    def _has_value(self) -> bool:
        return any(opens_with_value(self.parts[at][0]) for at in self.grid.valued if self.parts[at])

    def _wraps(self, at: int, cell: str, full: float = _FULL) -> bool:
        """Whether the cell's first word would not have fitted on the line above."""
        return len(self.above[at]) + 1 + len(cell.split()[0]) >= self.grid.room(at) * full


def _words(cell: str) -> str:
    return "".join(filter(str.isalpha, cell.lower()))
