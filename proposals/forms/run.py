"""Forms that say which rule each value of a calculation along a route belongs to."""

import re
from collections.abc import Callable
from functools import partial

from django import forms

from proposals import calculations, runs
from proposals.calculations import Record
from proposals.forms.change import DraftChoice
from proposals.methodology.link_types import LINK_TYPES
from proposals.methodology.result import Result
from proposals.models import Change
from rulebook.forms import Time
from rulebook.models import Edition
from rulebook.network import register
from rulebook.network.fields import LoadField, PlaceField
from rulebook.notation import Unit
from rulebook.srt import SrtKey
from tprflow.errors import Refused
from tprflow.web import fields
from tprflow.web.forms import Form
from tprflow.web.request import Request


class RunForm(Form):
    """A form with a row for each calculated value. Once valid, `changes` holds the result."""

    headings: tuple[str, ...]
    intro: str
    suggestions: list[str] = []

    def __init__(self, request: Request, edition: Edition, result: Result) -> None:
        super().__init__(request)
        self.result = result
        self.changes: list[Change] = []
        self.rows: list[tuple[Record, list[forms.BoundField]]] = []
        self.fields["draft"] = DraftChoice(request, edition.route, "Put these changes in")

    @property
    def shared(self) -> list[forms.BoundField]:
        """The fields that are not in the table."""
        apart = {cell.name for _, cells in self.rows for cell in cells} | {"draft"}
        return [field for field in self.visible_fields() if field.name not in apart]

    def add_row(self, record: Record, **cells: forms.Field) -> None:
        for name, field in cells.items():
            field.widget.attrs["aria-label"] = field.label
            field.help_text = ""
            self.fields[f"{name}_{record['at']}"] = field
        self.rows.append((record, [self[f"{name}_{record['at']}"] for name in cells]))

    def attempt(self, name: str, build: Callable[[], Change | None]) -> None:
        try:
            self.changes += filter(None, [build()])
        except Refused as refusal:
            self.add_error(name, str(refusal))

    def require_changes(self) -> None:
        if not self.errors and not self.changes:
            raise forms.ValidationError("No value differs from the rules, so nothing would change.")


class SrtRunForm(RunForm):
    headings = ("From", "To", "Stop or pass", "Current value, in minutes")
    intro = (
        "Give a current value only for a running time that exists but is not in the register. "
        "Clear both places to leave a link out. A link that would not change is left out too."
    )

    timing_load = LoadField("Timing load", missing="Enter the timing load.", allow_new=True)
    line = fields.Line("Line", max_length=20)

    def __init__(self, request: Request, edition: Edition, result: Result) -> None:
        super().__init__(request, edition, result)
        given, blank = result.inputs, [None] * len(result.values)
        self.initial = {**self.initial, **{k: given.get(k) for k in ("timing_load", "line")}}
        links = zip(given.get("names", blank), given.get("types", blank), strict=True)
        for record, (name, link_type) in zip(calculations.records(result), links, strict=True):
            ends = [*re.split(r" (?:to|-|–) ", name or "", maxsplit=1), ""]
            row = f"row {record['at'] + 1}"
            self.add_row(
                record,
                origin=PlaceField(f"From, {row}", initial=ends[0]),
                destination=PlaceField(f"To, {row}", initial=ends[1]),
                type=fields.Choice(
                    f"Stop or pass, {row}",
                    [("", ""), *LINK_TYPES.items()],
                    widget=forms.Select,
                    initial=link_type,
                ),
                current=Time(f"Current value, {row}", Unit.MINUTES),
            )

    @property
    def title(self) -> str:
        first, last = self.changes[0].srt, self.changes[-1].srt
        assert first
        assert last
        return f"Running times from {first['origin']} to {last['destination']}"

    def clean(self) -> None:
        keyed = {} if self.errors else {r["at"]: self._key(cells) for r, cells in self.rows}
        known = register.latest(filter(None, keyed.values()))
        for record, cells in self.rows:
            if key := keyed.get(record["at"]):
                current = cells[-1].name
                working, stated = calculations.working(record), self.cleaned_data[current]
                build = partial(runs.to_srt, key, working, known=known.get(key), current_s=stated)
                self.attempt(current, build)
        self.require_changes()

    def _key(self, cells: list[forms.BoundField]) -> SrtKey | None:
        origin, destination, link_type = (self.cleaned_data[cell.name] for cell in cells[:3])
        if not (origin or destination):
            return None
        if lacking := [cell for cell in cells[:3] if not self.cleaned_data[cell.name]]:
            for cell in lacking:
                self.add_error(cell.name, f"Fill in “{cell.label}”.")
            return None
        line, load = self.cleaned_data["line"], self.cleaned_data["timing_load"]
        return SrtKey(origin, destination, line, load, *link_type.split("_"))


class DwellRunForm(RunForm):
    headings = ("Rule to amend, or location of a new rule",)
    intro = "Type part of a location to find its rule. Clear one to leave that station out."
    title = "Station dwells"

    applies_to = fields.Line(
        "Trains that any new rule applies to",
        missing="Say which trains a new rule applies to.",
        initial="All trains",
    )
    location = fields.Line(
        "Location to print the paragraph under", missing="Enter the location for the paragraph."
    )

    def __init__(self, request: Request, edition: Edition, result: Result) -> None:
        super().__init__(request, edition, result)
        self._rules = runs.DwellRules(edition)
        self.suggestions = self._rules.names
        is_named = bool(result.inputs.get("names"))
        for record in runs.raised(result):
            rule = fields.Line(
                f"Rule for {record['label']}",
                max_length=fields.MAX_TEXT,
                initial=self._rules.suggest(record["label"]) if is_named else "",
                widget=forms.TextInput({"list": "suggestions"}),
            )
            self.add_row(record, rule=rule)
        if not self.rows and not result.notes:
            raise Refused("No dwell goes up and none relies on an SRT, so nothing would change.")
        del self.fields["applies_to" if result.notes else "location"]
        if result.notes and is_named:
            short = next(value.label for value in result.values if value.rounding_s < 0)
            self.initial = {**self.initial, "location": short}

    def clean(self) -> None:
        if self.errors:
            return
        answers = self.cleaned_data
        if self.result.notes:
            self.attempt(
                "location", partial(self._rules.dependency, answers["location"], self.result)
            )
        for record, (cell,) in self.rows:
            if typed := answers[cell.name]:
                build = partial(self._rules.change, typed, record, answers["applies_to"])
                self.attempt(cell.name, build)
        self.require_changes()
