from django import forms

from consultation.calendar.milestones import Offset
from rulebook.models import Timetable
from tprflow.web import fields
from tprflow.web.edits import EditForm
from tprflow.web.request import Request
from tprflow.web.submitting import Form


class CycleForm(Form):
    year = forms.IntegerField(
        label="Timetable year",
        help_text="A December change usually opens the next year's timetable.",
        min_value=2000,
        max_value=2099,
        error_messages=dict.fromkeys(
            ("required", "invalid", "min_value", "max_value"), "Enter a year from 2000 to 2099."
        ),
    )
    period = fields.Choice("Period", Timetable.Period, missing="Choose Principal or Subsidiary.")
    change_date = fields.Day(
        "Timetable change date",
        missing="Enter the date that the timetable starts.",
        hint="A Sunday. The next timetable is suggested, with its usual date.",
    )


class MoveForm(EditForm):
    day = fields.Day("New date", missing="Enter the new date.")
    reason = fields.Text("Reason", missing="Say why the date is changing.", rows=3)


class OffsetsForm(EditForm):
    def __init__(self, request: Request, offsets: list[Offset]) -> None:
        super().__init__(request)
        self.offsets = offsets
        for one in offsets:
            for unit, now, most in (("weeks", one.weeks, 150), ("days", one.days, 6)):
                message = f"{one.label}: {unit} must be a whole number from 0 to {most}."
                self.fields[f"{unit}_{one.key}"] = forms.IntegerField(
                    label=f"{one.label}: {unit}",
                    initial=now,
                    min_value=0,
                    max_value=most,
                    error_messages=dict.fromkeys(
                        ("required", "invalid", "min_value", "max_value"), message
                    ),
                )

    def rows(self) -> list[tuple[Offset, forms.BoundField, forms.BoundField]]:
        return [(one, self[f"weeks_{one.key}"], self[f"days_{one.key}"]) for one in self.offsets]

    def distances(self) -> dict[str, tuple[int, int]]:
        given = self.answers
        return {
            one.key: (given[f"weeks_{one.key}"], given[f"days_{one.key}"]) for one in self.offsets
        }
