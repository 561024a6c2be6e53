from typing import Any

from django import forms

from rulebook import notation
from tprflow.accounts.models import Organisation, Role, User
from tprflow.web import fields
from tprflow.web.submitting import Form


class Time(fields.Line):
    """A time as people type it, cleaned to whole seconds."""

    def __init__(self, label: str, unit: notation.Unit, *, hint: str = "", **options: Any) -> None:
        examples = "2½, 2.5 or 2:30" if unit is notation.Unit.MINUTES else "193, 3:13 or 3'13\""
        super().__init__(
            label,
            hint=f"{hint} In {unit} unless you say otherwise: {examples}.".strip(),
            widget=forms.TextInput({"class": "govuk-input--width-10", "autocomplete": "off"}),
            **options,
        )
        self.unit = unit

    def clean(self, value: Any) -> int | None:
        text = super().clean(value)
        try:
            return notation.parse_time(text, self.unit) if text else None
        except notation.NotationError as error:
            raise forms.ValidationError(f"{self.label}: {error}") from None

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, int):
            return value
        return notation.half_minutes(value) if self.unit is notation.Unit.MINUTES else str(value)


class UploadForm(Form):
    file = fields.Files(
        "Rule book",
        missing="Choose a file.",
        hint="A whole book or some of its pages, as text with the layout kept (pdftotext -layout).",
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
        "Replace this version if it is already here",
        hint="Otherwise the file is added to it, and nothing is removed.",
    )


class RouteForm(Form):
    name = fields.Line("Name", missing="Enter the route's name.", max_length=80)
    series = fields.Line(
        "Proposal series",
        hint="Begins each proposal's number: WES gives WES-0001.",
        max_length=8,
        widget=forms.TextInput({"class": "govuk-input--width-10"}),
    )
    planners = fields.Several("Planners", User.objects.filter(role=Role.PLANNER, is_active=True))
    operators = fields.Several(
        "Operators",
        Organisation.operators(),
        hint="These are suggested for every notice on the route.",
    )
