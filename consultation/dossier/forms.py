from typing import Any

from django import forms

from rulebook.models import Route
from tprflow.web.fields import Choice, Day, Line, needed
from tprflow.web.forms import Form
from tprflow.web.request import Request


class DateForm(forms.Form):
    """This form changes nothing, so it is sent by GET."""

    use_required_attribute = False

    date = Day("Date", missing="Enter a date.")


class PlaceForm(Form):
    line = needed(Line("Line of route", hint="Its code, such as EA1560."))
    location = needed(Line("Or a location", hint="As the rule book names it."))

    def __init__(self, request: Request, **options: Any) -> None:
        super().__init__(request, **options)
        routes, missing = Route.objects.values_list("slug", "name"), "Choose a route."
        self.fields["route"] = Choice("Route", list(routes), missing=missing, widget=forms.Select)
        self.order_fields(["route"])


class VerifyForm(Form):
    held_hash = needed(
        Line(
            "Hash from a commentary, if you have one",
            hint="It is printed under the signature. Use a copy that was kept outside tprflow.",
        )
    )
    held_number = forms.IntegerField(
        label="Event number printed with it",
        required=False,
        error_messages={"invalid": "The event number must be a whole number."},
    )
