"""Checking and normalising a calculator's raw inputs."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from proposals.methodology.answers import is_blank, read_answer
from proposals.methodology.faults import BadInput, Fault
from proposals.methodology.inputs import MOST_ROWS, Given, Input, Type
from tprflow.errors import Refused

# Finds contradictions. An input that could not be read is left out of what it is given.
Check = Callable[[Given], Iterable[Fault]]


def validate(
    inputs: Sequence[Input], raw: object, check: Check | None, *, drop_unused: bool
) -> dict[str, Any]:
    """A value for each input that applies: None where an optional one is left out."""
    if not isinstance(raw, dict):
        raise BadInput([Fault("", "Give the inputs as a JSON object of names and values.")])
    reading = _Reading(inputs, raw)
    reading.note_unknown_keys()
    reading.settle_choices()
    applying = reading.applying(drop_unused=drop_unused)
    for asked in applying:
        if not asked.is_list:
            reading.read_one(asked)
    for title in dict.fromkeys(asked.table for asked in applying if asked.is_list):
        reading.read_table([asked for asked in applying if asked.table == title])
    faults = reading.faults + [
        reading.as_sent(fault) for fault in (check(reading.given) if check else ())
    ]
    if faults:
        order = {asked.key: at for at, asked in enumerate(inputs)}
        raise BadInput(sorted(faults, key=lambda fault: order.get(fault.key, -1)))
    return {asked.key: reading.given[asked.key] for asked in inputs if asked.key in reading.given}


class _Reading:
    def __init__(self, inputs: Sequence[Input], raw: dict[Any, Any]) -> None:
        self.inputs = {asked.key: asked for asked in inputs}
        self.raw = raw
        self.filled = {key for key, value in raw.items() if not is_blank(value)}
        self.deciding = {asked.when.key for asked in inputs if asked.when}
        self.given: dict[str, Any] = {}
        self.faults: list[Fault] = []
        self.rows_sent: dict[str, list[int]] = {}

    def note_unknown_keys(self) -> None:
        for key in self.raw:
            if key not in self.inputs:
                name = ascii(str(key)[:40])[1:-1]
                close = get_close_matches(name, self.inputs, n=1)
                advice = f"Did you mean {close[0]}?" if close else f"Use {', '.join(self.inputs)}."
                self.faults.append(Fault(name, f"There is no such input. {advice}"))

    def settle_choices(self) -> None:
        for key in sorted(self.deciding):
            if key in self.filled:
                self.read_one(self.inputs[key])
            if key not in self.given:
                misfits = {answer: self._misfit(key, answer) for answer in self.inputs[key].choices}
                self.given[key] = min(misfits, key=misfits.__getitem__)

    def _misfit(self, key: str, answer: str) -> tuple[int, int]:
        """How many given inputs this answer would waste, and how many it would lack."""
        wasted = lacking = 0
        for asked in self.inputs.values():
            if asked.when and asked.when.key == key:
                applies, filled = answer in asked.when.answers, asked.key in self.filled
                wasted += filled and not applies
                lacking += applies and asked.required and not filled
        return wasted, lacking

    def applying(self, *, drop_unused: bool) -> list[Input]:
        found = []
        for asked in self.inputs.values():
            if asked.applies(self.given):
                found += [asked] * (asked.key not in self.deciding)
            elif asked.when and asked.key in self.filled and not drop_unused:
                chosen = self.inputs[asked.when.key].choices[self.given[asked.when.key]]
                message = f"This does not go with “{chosen}”. Leave it out, or change the choice."
                self.faults.append(Fault(asked.key, message))
        return found

    def read_one(self, asked: Input) -> None:
        try:
            self.given[asked.key] = _cell(asked, self.raw.get(asked.key))
        except Refused as error:
            self.faults.append(Fault(asked.key, str(error)))

    def read_table(self, columns: list[Input]) -> None:
        sent = {
            asked.key: _as_list(asked, self.raw[asked.key])
            for asked in columns
            if asked.key in self.filled
        }
        size = min(max(map(len, sent.values()), default=0), MOST_ROWS)
        # A form has spare rows; a row with nothing in it is not an answer.
        rows = [
            at
            for at in range(size)
            if any(not is_blank(cells[at : at + 1]) for cells in sent.values())
        ]
        lead = next((a for a in columns if a.key in sent and a.type is not Type.TEXT), None)
        for asked in columns:
            self.rows_sent[asked.key] = [at + 1 for at in rows]
            cells = sent.get(asked.key)
            if cells is None:
                self._fill_column(asked, len(rows))
                continue
            if len(cells) > MOST_ROWS:
                self.faults.append(Fault(asked.key, f"Give at most {MOST_ROWS:,} rows at a time."))
                continue
            self._read_column(asked, cells, [at for at in rows if at < len(cells)])
            if lead and len(cells) != (expected := len(sent[lead.key])):
                self.given.pop(asked.key, None)
                message = f"This has {len(cells)} and “{lead.label}” has {expected}."
                self.faults.append(Fault(asked.key, f"{message} Give one for each row."))

    def _fill_column(self, asked: Input, rows: int) -> None:
        if asked.required:
            self.faults.append(Fault(asked.key, f"Fill in “{asked.label}”."))
        else:
            unset = asked.default is None or not rows
            self.given[asked.key] = None if unset else [asked.default] * rows

    def _read_column(self, asked: Input, cells: list[Any], rows: list[int]) -> None:
        values = []
        for at in rows:
            try:
                values.append(_cell(asked, cells[at]))
            except Refused as error:
                self.faults.append(Fault(asked.key, str(error), at + 1))
        if len(values) == len(rows):
            self.given[asked.key] = values

    def as_sent(self, fault: Fault) -> Fault:
        return replace(fault, row=self.rows_sent[fault.key][fault.row - 1]) if fault.row else fault


def _cell(asked: Input, raw: Any) -> Any:
    if not is_blank([raw]):
        return read_answer(asked, raw)
    if asked.required:
        raise Refused(f"Fill in “{asked.label}”.")
    return asked.default


def _as_list(asked: Input, raw: Any) -> list[Any]:
    if isinstance(raw, list | tuple):
        return list(raw)
    if not isinstance(raw, str):
        return [raw]
    # A comma with no space after it may be a decimal one.
    between = r"\r?\n" if asked.type in (Type.TEXT, Type.CHOICE) else r"\r?\n|[;\t]|, "
    return re.split(between, raw.rstrip())
