"""Forms that each build one change."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django import forms

from proposals import calculations, changes, drafting, shapes
from proposals.calculations import Carried, Record
from proposals.forms.worksheet import Worksheet
from proposals.methodology import limits
from proposals.methodology.calculator import Calculator
from proposals.methodology.calculators import CALCULATORS
from proposals.models import Action, Change
from rulebook.content import Content, Kind
from rulebook.forms import Time
from rulebook.models import Edition, EntryVersion
from rulebook.network import register
from rulebook.network.fields import LoadField, PlaceField
from rulebook.notation import MARK_SIGNS, NotationError, Style, Unit, Value, in_words, parse_value
from rulebook.srt import ENDS, SrtKey
from tprflow.errors import Refused
from tprflow.web import fields
from tprflow.web.request import Request
from tprflow.web.submitting import Form


class ChangeForm(Form):
    """`saved` is the change being edited, if there is one."""

    reason = fields.Text(
        "Reason for this change alone", hint="Only if it differs from the proposal's.", rows=2
    )

    def __init__(self, request: Request, saved: Change | None = None) -> None:
        super().__init__(request, seen=drafting.fingerprint(saved) if saved else "")
        self.saved = saved
        if saved:
            names = ("reason", "technical_s", "planning_s", "departure")
            self.initial = {**self.initial, **{name: getattr(saved, name) for name in names}}

    def change(self) -> Change:
        raise NotImplementedError

    def start_with(self, **initial: Any) -> None:
        self.initial = {**initial, **self.initial}


class DeleteForm(ChangeForm):
    def __init__(self, request: Request, base: EntryVersion, saved: Change | None = None) -> None:
        super().__init__(request, saved)
        self.base = base

    def change(self) -> Change:
        return changes.deleting(self.base, reason=self.answers["reason"])


class WorkingForm(ChangeForm):
    """A value is typed, or worked out in one of the form's `worksheets`."""

    technical_s = Time("Technical value", Unit.SECONDS, hint="As measured or modelled.")
    planning_s = Time(
        "Planning value", Unit.MINUTES, hint="Leave it blank to round the technical value."
    )
    departure = fields.Text(
        "Reason for departing from the national method",
        hint="For a value below the technical value, an SRT rounded differently, or a value with "
        "no technical value. Consultees see this flagged.",
        rows=2,
    )

    def __init__(self, request: Request, saved: Change | None = None) -> None:
        super().__init__(request, saved)
        self.worksheets: list[Worksheet] = []
        self.kept = saved.calculation if saved else None
        for name in ("technical_s", "planning_s"):
            self.fields[name].widget.attrs["data-needed"] = True
        if saved and self.kept and saved.planning_s == saved.calculated_s:
            self.initial = {**self.initial, "planning_s": None}

    def offer(self, calculators: Iterable[Calculator], **presets: Any) -> None:
        """Start from inputs carried from a calculator's page, or from the saved calculation."""
        start = Carried.read(self.request.GET.get("calculation", ""))
        if self.kept and self.kept["of"] == 1:
            start = Carried(self.kept["calc"], self.kept["inputs"])
        posted = self.request.POST if self.is_bound else None
        for calculator in calculators:
            inputs = start.inputs if start and start.slug == calculator.slug else None
            self.worksheets.append(Worksheet.for_one_value(calculator, posted, inputs, presets))
            if inputs:
                self.initial = {**self.initial, "technical_s": None}

    @property
    def run(self) -> Record | None:
        """The saved calculation, if it is of a whole route and so cannot be edited here."""
        return self.kept if self.kept and (self.kept["of"] > 1 or not self.worksheets) else None

    def clean(self) -> None:
        filled = [sheet for sheet in self.worksheets if not sheet.is_blank]
        if len(filled) > 1:
            raise forms.ValidationError("Fill in one calculator, and clear the other.")
        if filled and filled[0].faults:
            raise forms.ValidationError(filled[0].faults)

    def working(self) -> changes.Working:
        technical_s, planning_s = map(self.answers.get, ("technical_s", "planning_s"))
        departure = self.answers.get("departure", "")
        record = self._calculated()
        if record and technical_s not in (None, record["technical_s"]):
            raise Refused(
                f"The calculator gives {in_words(record['technical_s'])}. "
                "Clear this to use that, or clear the calculator.",
                field="technical_s",
            )
        if not record and self.run and technical_s == self.run.get("technical_s"):
            record = self.run
        if record:
            return calculations.working(record, planning_s, departure)
        return changes.Working(technical_s, planning_s, departure)

    def _calculated(self) -> Record | None:
        for sheet in self.worksheets:
            if sheet.result:
                is_same = self.kept and not self.run and sheet.restates(self.kept)
                return self.kept if is_same else calculations.records(sheet.result)[0]
        return None


class EntryForm(WorkingForm):
    """Amends `base`, or adds an entry like `shape`. With an `edition`, it also asks where."""

    section = fields.Line("Section", missing="Enter the section's number, such as 5.3.")
    line = fields.Line("Line of route", hint="Its code, then its name if it is new: SW210.")
    location = fields.Line("Location", widget=forms.TextInput({"list": "locations"}))
    table = fields.Line("Heading of the table or paragraph", max_length=1000)
    marks = fields.Line(
        "Footnote marks",
        hint="Printed after the value, such as # or *.",
        max_length=12,
        widget=forms.TextInput({"class": "govuk-input--width-4"}),
    )
    words = fields.Line(
        "Words in place of a time", hint="Such as “Simultaneous”. They replace the planning value."
    )
    allowance_s = Time(
        "Allowance, if this is a restrictive-aspect rule",
        Unit.MINUTES,
        hint="The rule is then labelled so, and printed with its allowance (1.2.10).",
    )

    def __init__(
        self,
        request: Request,
        shape: Content,
        *,
        column: int | None,
        base: EntryVersion | None = None,
        after_id: int | None = None,
        edition: Edition | None = None,
        saved: Change | None = None,
    ) -> None:
        super().__init__(request, saved)
        self.shape, self.column, self.base = shape, column, base
        self.after_id, self.edition = after_id, edition
        self.style: Style | None = None
        self.cell_names = [f"cell_{at}" for at in range(len(shape.cells)) if at != column]
        self._add_cells()
        value = shape.values.get(column) if column is not None else None
        self.start_with(
            section=shape.section, table=shape.table, marks=value.marks if value else ""
        )
        unused = [] if edition else ["section", "line", "location", "table"]
        unused += ["marks", "words"] if column is None else []
        unused += [] if shape.kind.is_row else ["technical_s", "planning_s", "departure"]
        if shape.kind not in (Kind.HEADWAY, Kind.JUNCTION_MARGIN) or not self.cell_names:
            unused.append("allowance_s")
        for name in unused:
            del self.fields[name]
        if column is not None:
            now = base.content.values.get(column) if base else None
            presets = {"current_s": [now.seconds]} if now else {}
            self.offer([one for one in CALCULATORS.values() if one.kind is shape.kind], **presets)

    def _add_cells(self) -> None:
        shape = self.shape
        headings = {Kind.TEXT: ("Wording",), Kind.FOOTNOTE: ("Mark", "Wording")}.get(shape.kind)
        for at, cell in enumerate(shape.cells):
            if at == self.column:
                continue
            label = [*(headings or shape.columns), *[""] * (at + 1)][at] or f"Column {at + 1}"
            rows = 6 if shape.kind is Kind.TEXT else min(6, len(cell) // 40 + 1)
            field = fields.Text(label, rows=rows)
            field.widget.attrs["data-needed"] = True
            self.fields[f"cell_{at}"] = field
            text, allowance_s = limits.split_restrictive(cell)
            self.start_with(**{f"cell_{at}": text})
            if allowance_s is not None:
                self.start_with(allowance_s=allowance_s)

    @property
    def cell_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.cell_names]

    def full_clean(self) -> None:
        # People copy the book's notation: `{1½}*` is a time, a style and a mark.
        if self.is_bound and "marks" in self.fields:
            self._unpack(self.data.get("planning_s", ""))
        super().full_clean()

    def _unpack(self, typed: str) -> None:
        try:
            value = parse_value(typed)
        except NotationError:
            return
        if value.style is not Style.PLAIN or value.marks:
            data: Any = self.data
            data["planning_s"] = str(Value(value.seconds))
            data["marks"] = value.marks or data.get("marks", "")
            self.style = None if value.style is Style.PLAIN else value.style

    def clean_marks(self) -> str:
        marks = "".join(self.cleaned_data["marks"].split())
        if marks.strip(MARK_SIGNS):
            raise forms.ValidationError(f"Footnote marks are made of {' '.join(MARK_SIGNS)}.")
        return marks

    def change(self) -> Change:
        answers, shape, column = self.answers, self.shape, self.column
        cells = [answers.get(f"cell_{at}", cell) for at, cell in enumerate(shape.cells)]
        if (allowance_s := answers.get("allowance_s")) is not None:
            limits.require_half_minutes(allowance_s, field="allowance_s")
            if allowance_s < 0:
                raise Refused("The allowance cannot be negative.", field="allowance_s")
            at = int(self.cell_names[-1].removeprefix("cell_"))
            cells[at] = f"{cells[at]} {limits.restrictive_label(allowance_s)}".strip()
        if self.edition:
            place = {name: answers[name] for name in ("section", "line", "location", "table")}
            shape = shapes.placed(shape, self.edition, **place)
        working = self.working()
        style = self.style
        # AB+2 and a headway of 2 are different rules, so the calculator decides which this is.
        if working.calculation and shape.kind in (Kind.HEADWAY, Kind.ENGINEERING_ALLOWANCE):
            style = Style(working.calculation["style"])
        if column is not None and answers["words"]:
            cells[column], column = answers["words"] + answers["marks"], None
        elif column in shape.values and working.technical_s is working.planning_s is None:
            working = replace(working, planning_s=shape.values[column].seconds)
        return changes.to_entry(
            shape,
            working,
            base=self.base,
            after_id=self.after_id,
            cells=cells,
            column=column,
            marks=answers.get("marks"),
            style=style,
            reason=answers["reason"],
        )


def _end(label: str) -> fields.Choice:
    choices = [(end, end.capitalize()) for end in ENDS]
    widget = forms.RadioSelect({"inline": True})
    return fields.Choice(label, choices, missing=f"{label}: choose stop or pass.", widget=widget)


class SrtForm(WorkingForm):
    action = fields.Choice(
        "What do you propose?",
        [
            (Action.AMEND, "Amend a running time"),
            (Action.ADD, "Add one that does not exist"),
            (Action.DELETE, "Delete one"),
        ],
        missing="Choose whether to amend, add or delete.",
    )
    origin = PlaceField("From", missing="Enter the first timing point.")
    destination = PlaceField("To", missing="Enter the second timing point.")
    line = fields.Line("Line", max_length=20)
    timing_load = LoadField("Timing load", missing="Enter the timing load.", allow_new=True)
    starts = _end("At the first point")
    ends = _end("At the second point")
    current_s = Time("Current value", Unit.MINUTES, hint="Needed if it is not in the register.")

    def __init__(self, request: Request, saved: Change | None = None) -> None:
        super().__init__(request, saved)
        self.offer([CALCULATORS["srt"]])
        if saved and saved.key:
            stated = None if register.latest([saved.key]) else saved.current_s
            self.start_with(**saved.key.as_dict(), action=saved.action, current_s=stated)
        elif all(name in request.GET for name in SrtKey.__annotations__):
            self._start_from(SrtKey(*(request.GET[name] for name in SrtKey.__annotations__)))

    def _start_from(self, key: SrtKey) -> None:
        """The register's pages link here with a key, so that a proposal starts from its value."""
        known = register.latest([key]).get(key)
        held = known.seconds if known else None
        action = Action.ADD if held is None else Action.AMEND
        self.start_with(**key.as_dict(), action=action, current_s=held)

    def change(self) -> Change:
        answers = self.answers
        key = SrtKey(**{name: answers[name] for name in SrtKey.__annotations__})
        return changes.to_srt(
            key,
            answers["action"],
            self.working(),
            known=register.latest([key]).get(key),
            current_s=answers["current_s"],
            reason=answers["reason"],
        )
