from django import forms

from rulebook.models import Route
from rulebook.network.fields import PlaceField
from rulebook.schedules import affected
from rulebook.schedules.calendar import Period
from tprflow.errors import Refused
from tprflow.web import fields


class TimedPlace(PlaceField):
    def resolve(self, text: str) -> str:
        return affected.find_place(text)


class WhereForm(forms.Form):
    use_required_attribute = False

    place = TimedPlace("Place", missing="Enter a place.", hint="Its name or its TIPLOC.")
    to = TimedPlace("To", hint="To count trains over a link.")
    first = fields.Day("First day")
    last = fields.Day("Last day")
    route = forms.ModelChoiceField(
        Route.objects.all(),
        label="Route",
        help_text="Schedules do not name freight operators, so this route’s are shown.",
        required=False,
        to_field_name="slug",
        empty_label="Any route",
    )
    period: Period | None = None

    def clean(self) -> None:
        given = self.cleaned_data
        if given.get("to") and given["to"] == given.get("place"):
            self.add_error("to", "Enter a different place, or leave this empty.")
        try:
            self.period = Period.between(given.get("first"), given.get("last"))
        except Refused as refusal:
            self.add_error(refusal.field, str(refusal))
