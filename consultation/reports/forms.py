from typing import Any

from django import forms

from rulebook.models import Route
from tprflow.web.fields import Day


class CoverageForm(forms.Form):
    """This form changes nothing, so it is sent by GET."""

    route = forms.ModelChoiceField(
        Route.objects.all(),
        required=False,
        to_field_name="slug",
        empty_label="All",
        error_messages={"invalid_choice": "Choose a route from the list."},
    )
    start = Day("From")
    end = Day("To")

    def clean(self) -> dict[str, Any]:
        start, end = self.cleaned_data.get("start"), self.cleaned_data.get("end")
        if start and end and end < start:
            self.add_error("end", "The period cannot end before it starts.")
        return self.cleaned_data
