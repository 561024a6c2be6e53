"""The form for choosing two editions to compare."""

from collections.abc import Sequence
from typing import Any

from django import forms

from rulebook.models import Edition
from tprflow.web.fields import Choice


class PairForm(forms.Form):
    """Two editions of one route. It is sent by GET."""

    use_required_attribute = False

    def __init__(self, known: Sequence[Edition], chosen: dict[str, Any]) -> None:
        super().__init__(chosen)
        self.known = {key(one): one for one in reversed(known)}
        choices = [(k, f"{e.timetable.year} version {e.version}") for k, e in self.known.items()]
        for name in ("old", "new"):
            missing = f"Choose the {name} edition from the list."
            field = Choice(f"{name.title()} edition", choices, missing=missing, widget=forms.Select)
            field.error_messages["invalid_choice"] = missing
            self.fields[name] = field

    @property
    def pair(self) -> tuple[Edition, Edition]:
        return self.known[self.cleaned_data["old"]], self.known[self.cleaned_data["new"]]


def key(edition: Edition) -> str:
    return f"{edition.timetable.year}-{edition.version}"
