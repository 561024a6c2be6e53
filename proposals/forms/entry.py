"""The form for a change to a row, a footnote or a paragraph."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django import forms

from proposals import blank_entries, changes, times
from proposals.forms.change import WorkingForm
from proposals.methodology import limits
from proposals.methodology.calculators import CALCULATORS
from proposals.models import Change
from rulebook import editions
from rulebook.content import Content, Kind
from rulebook.forms import Time
from rulebook.models import Edition, EntryVersion
from rulebook.notation import MARK_SIGNS, MARKS, NotationError, Style, Unit, Value, parse_value
from tprflow.web import fields
from tprflow.web.request import Request

_BOTH = "both"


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
    opposite = fields.Line(
        "Headway in the other direction",
        hint="As it is to be printed. Leave it blank if the rule is for one direction only.",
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
        # A new headway says which direction it is for. An amendment works on one that it has.
        self.directions = shape.directions if not base and column in shape.directions else {}
        valued = {column, *self.directions}
        self.cell_names = [f"cell_{at}" for at in range(len(shape.cells)) if at not in valued]
        self._add_cells()
        self._explain_value()
        value = shape.values.get(column) if column is not None else None
        self.start_with(
            section=shape.section, table=shape.table, marks=value.marks if value else ""
        )
        unused = [] if edition else ["section", "line", "location", "table"]
        unused += [] if self.directions else ["opposite"]
        unused += ["marks", "words"] if column is None else []
        unused += [] if shape.kind.is_row else ["technical_s", "planning_s", "departure"]
        if shape.kind not in (Kind.HEADWAY, Kind.JUNCTION_MARGIN) or not self.cell_names:
            unused.append("allowance_s")
        for name in unused:
            del self.fields[name]
        if "allowance_s" in self.fields:
            fields.needed(self.fields["allowance_s"])
        if self.directions and column is not None:
            self._ask_direction(column)
        if column is not None:
            now = base.content.values.get(column) if base else None
            presets = {"current_s": [now.seconds]} if now else {}
            self.offer([one for one in CALCULATORS.values() if one.kind is shape.kind], **presets)

    def _add_cells(self) -> None:
        shape = self.shape
        headings = {Kind.TEXT: ("Wording",), Kind.FOOTNOTE: ("Mark", "Wording")}.get(shape.kind)
        for at, cell in enumerate(shape.cells):
            if f"cell_{at}" not in self.cell_names:
                continue
            label = [*(headings or shape.columns), *[""] * (at + 1)][at] or f"Column {at + 1}"
            rows = 6 if shape.kind is Kind.TEXT else min(6, len(cell) // 40 + 1)
            self.fields[f"cell_{at}"] = fields.needed(fields.Text(label, rows=rows))
            text, allowance_s = limits.split_restrictive(cell)
            self.start_with(**{f"cell_{at}": text})
            if allowance_s is not None:
                self.start_with(allowance_s=allowance_s)

    def _explain_value(self) -> None:
        planning = self.fields["planning_s"]
        if self.column is None:
            planning.help_text = (
                "Which of the times in the wording the technical value is for, in minutes. "
                "Leave it blank for the greatest that changes."
            )
        elif self.base and (direction := self.shape.directions.get(self.column)):
            for field in (self.fields["technical_s"], planning):
                field.label = f"{field.label}, {direction}"

    def _ask_direction(self, column: int) -> None:
        self.fields["direction"] = fields.Choice(
            "Which direction is the value for?",
            [*((str(at), heading) for at, heading in self.directions.items()), (_BOTH, "Both")],
            missing="Choose the direction that the value is for.",
            widget=forms.RadioSelect({"inline": True}),
        )
        self.show_when("direction", self.directions, "opposite")
        if self.saved:
            own, other = (self.shape.cells[at] for at in (column, self._opposite_of(column)))
            is_same = own == other
            self.start_with(
                direction=_BOTH if is_same else column, opposite="" if is_same else other
            )

    def _opposite_of(self, column: int) -> int:
        return next(at for at in self.directions if at != column)

    def _in_chosen_direction(self, column: int) -> tuple[Content, int]:
        """The row with its value in the chosen direction's column, and that column."""
        direction, opposite = self.answers["direction"], self.answers["opposite"]
        chosen = column if direction == _BOTH else int(direction)
        cells = list(self.shape.cells)
        cells[chosen], cells[self._opposite_of(chosen)] = cells[column], opposite
        return replace(self.shape, cells=tuple(cells)), chosen

    @property
    def cell_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.cell_names]

    @property
    def other_columns(self) -> dict[int, str]:
        """The row's other times, which a new change could work on instead."""
        if self.saved or not self.base:
            return {}
        headings = dict(enumerate(self.shape.columns))
        others = [at for at in self.shape.values if at != self.column]
        return {at: headings.get(at) or f"column {at + 1}" for at in others}

    @property
    def locations(self) -> Iterable[str]:
        names = editions.versions_in(self.edition).exclude(location="").order_by("location")
        return names.values_list("location", flat=True).distinct()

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
        marks = self.cleaned_data["marks"]
        if "".join(marks.split()).strip(MARKS):
            raise forms.ValidationError(f"Footnote marks are made of {' '.join(MARK_SIGNS)}.")
        return parse_value(f"0{marks}").marks

    def change(self) -> Change:
        answers, shape, column = self.answers, self.shape, self.column
        copy_to = None
        if self.directions and column is not None:
            shape, column = self._in_chosen_direction(column)
            copy_to = self._opposite_of(column) if answers["direction"] == _BOTH else None
        cells = [answers.get(f"cell_{at}", cell) for at, cell in enumerate(shape.cells)]
        if (allowance_s := answers.get("allowance_s")) is not None:
            at = int(self.cell_names[-1].removeprefix("cell_"))
            cells[at] = changes.labelled_restrictive(cells[at], allowance_s)
        if self.edition:
            place = {name: answers[name] for name in ("section", "line", "location", "table")}
            shape = blank_entries.placed(shape, self.edition, **place)
        if column is not None and answers["words"]:
            for at in (column, column if copy_to is None else copy_to):
                cells[at] = answers["words"] + answers["marks"]
            column = None
        working = self._working_for_words(cells) if column is None else self.working()
        if column in shape.values and working.technical_s is working.planning_s is None:
            working = replace(working, planning_s=shape.values[column].seconds)
        return changes.to_entry(
            shape,
            working,
            base=self.base,
            after_id=self.after_id,
            cells=cells,
            column=column,
            copy_to=copy_to,
            marks=answers.get("marks"),
            style=working.style_for(shape.kind) or self.style,
            reason=answers["reason"],
        )

    def _working_for_words(self, cells: list[str]) -> changes.Working:
        """A planning value that the new words have replaced is dropped."""
        working = self.entered_working()
        is_left_over = self.saved and working.planning_s == self.saved.planning_s
        printed = times.printed(replace(self.shape, cells=tuple(cells)))
        if (is_left_over or self.answers.get("words")) and working.planning_s not in printed:
            return replace(working, planning_s=None)
        return working
