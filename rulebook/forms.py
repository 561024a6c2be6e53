"""The forms for importing and correcting a book and for routes, and a field for times."""

from typing import Any

from django import forms

from rulebook import imports, notation, routes
from rulebook.content import Content, Kind
from tprflow import wording
from tprflow.accounts.models import Organisation
from tprflow.errors import Refused
from tprflow.files import limits
from tprflow.web import fields
from tprflow.web.forms import EditForm, Form
from tprflow.web.request import Request

_SPARE_CELLS = 2


class Time(fields.Line):
    """A time as people type it, cleaned to whole seconds.

    `near` is the proposed value that a time in minutes would replace. A bare number that is many
    times larger must be given a unit.
    """

    def __init__(
        self,
        label: str,
        unit: notation.Unit,
        *,
        hint: str = "",
        near: int | None = None,
        **options: Any,
    ) -> None:
        examples = "2½, 2.5 or 2:30" if unit is notation.Unit.MINUTES else "193, 3:13 or 3'13\""
        super().__init__(
            label,
            hint=f"{hint} In {unit} unless you say otherwise: {examples}.".strip(),
            widget=forms.TextInput({"class": "govuk-input--width-10", "autocomplete": "off"}),
            **options,
        )
        self.unit, self.near = unit, near

    def clean(self, value: Any) -> int | None:
        text = super().clean(value)
        if not text:
            return None
        try:
            seconds = notation.parse_time(text, self.unit)
            if self.near is not None:
                notation.require_unit(text, seconds, self.near)
        except notation.NotationError as error:
            raise forms.ValidationError(f"{self.label}: {error}") from None
        return seconds

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, int):
            return value
        if self.near is not None:
            return notation.minutes_to_type(value, self.near)
        return notation.half_minutes(value) if self.unit is notation.Unit.MINUTES else str(value)


class UploadForm(Form):
    file = fields.Files(
        "Rule book",
        missing="Choose a file.",
        hint="A whole book or some of its pages: PDF, Word, text, Markdown, tables saved by "
        f"Tabula, or a spreadsheet exported from here. It can be zipped. {limits.BOOK_HINT}",
        single=True,
    )


class ImportForm(Form):
    route = fields.Line("Route", missing="Enter the route.", max_length=80)
    year = forms.IntegerField(
        label="Timetable year",
        error_messages={"required": "Enter the year.", "invalid": "Enter a year like 2024."},
    )
    version = fields.Line(
        "Version",
        missing="Enter the version.",
        widget=forms.TextInput({"class": "govuk-input--width-5"}),
    )
    replacing = fields.Tick(
        "Take the file exactly as it is",
        hint="Whatever the file lacks is removed. Otherwise part of a book is merged into the "
        "whole, and changes published here since the file was made are kept.",
    )
    confirmed = fields.Tick("Import it anyway")

    def ask_to_confirm(self, plan: imports.Plan) -> None:
        """Make the tick box name what it agrees to."""
        losses = f", and {wording.listing(plan.losses)}" if plan.losses else ""
        self.fields["confirmed"].label = f"Import it as {plan.to}{losses}"

    def refuse(self, refusal: Refused) -> None:
        super().refuse(refusal)
        self.data.pop("confirmed", None)  # type: ignore[attr-defined]


class CorrectionForm(EditForm):
    kind = fields.Choice(
        "Kind",
        [(kind.value, kind.label.capitalize()) for kind in Kind],
        missing="Choose a kind.",
        hint="A paragraph takes all the cells as one. A footnote’s mark is its first cell.",
        widget=forms.Select,
    )
    location = fields.Line("Location")
    with_rest = fields.Tick(
        "Move the entries below it too",
        hint="As far as the next location. Use this where a location’s name was missed.",
    )

    def __init__(self, request: Request, content: Content, **options: Any) -> None:
        initial = {"kind": content.kind.value, "location": content.location}
        super().__init__(request, initial=initial, **options)
        # Words that ran together need somewhere to go, unless headings fix the row's width.
        labels = content.columns or ("",) * (len(content.cells) + _SPARE_CELLS)
        self.cell_names = [f"cell_{at}" for at in range(len(labels))]
        for at, (name, label) in enumerate(zip(self.cell_names, labels, strict=True)):
            cell = content.cells[at] if at < len(content.cells) else ""
            rows = min(len(cell) // 80 + 2, 8)
            self.fields[name] = fields.Text(label or f"Cell {at + 1}", rows=rows, initial=cell)
        self.order_fields(self.cell_names)

    @property
    def cells(self) -> list[str]:
        return [self.cleaned_data[name] for name in self.cell_names]


class RouteForm(EditForm):
    name = fields.Line("Name", missing="Enter the route's name.", max_length=80)
    is_separate = fields.Tick("It is a separate route")
    series = fields.Line(
        "Proposal series",
        hint="Begins each proposal's number: WES gives WES-0001.",
        max_length=8,
        widget=forms.TextInput({"class": "govuk-input--width-10"}),
    )
    planners = fields.Several(
        "Planners",
        routes.active_planners(),
        hint="Only they can notify and decide this route’s changes.",
    )
    operators = fields.Several(
        "Operators",
        Organisation.operators(),
        hint="They get the route’s Draft and Final Rules, and are suggested for each notice.",
    )
