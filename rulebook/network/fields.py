"""Form fields for a place and a timing load, picked by typing."""

from typing import Any

from django import forms
from django.urls import reverse

from rulebook.network import places, timing_loads
from tprflow.errors import Refused
from tprflow.web import fields


class SuggestionInput(forms.TextInput):
    """A text box whose list of suggestions a script fills from an address."""

    template_name = "rulebook/network/suggesting.html"

    def __init__(self, url_name: str) -> None:
        super().__init__({"autocomplete": "off", "spellcheck": "false"})
        self.url_name = url_name

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        linked = {"list": f"{name}-suggestions", "data-suggest": reverse(self.url_name)}
        return super().get_context(name, value, {**(attrs or {}), **linked})


class _LookupField(fields.Line):
    url_name: str
    longest: int

    def __init__(self, label: str, **options: Any) -> None:
        super().__init__(label, widget=SuggestionInput(self.url_name), **options)

    def clean(self, value: Any) -> str:
        text = super().clean(value)
        try:
            found = self.resolve(text) if text else ""
        except Refused as refusal:
            raise forms.ValidationError(f"{self.label}: {refusal}") from None
        if len(found) > self.longest:
            raise forms.ValidationError(
                f"{self.label} has {len(found)} characters. The limit is {self.longest}."
            )
        self.validate(found)
        return found

    def resolve(self, text: str) -> str:
        raise NotImplementedError


class PlaceField(_LookupField):
    """Takes a name or a TIPLOC, and cleans to the TIPLOC."""

    url_name, longest = "network:places", 80

    def resolve(self, text: str) -> str:
        return places.resolve(text)


class LoadField(_LookupField):
    """Cleans to the name that `SrtKey.timing_load` holds."""

    url_name, longest = "network:timing_loads", 60

    def __init__(self, label: str, *, allow_new: bool = False, **options: Any) -> None:
        super().__init__(label, **options)
        self.allow_new = allow_new

    def resolve(self, text: str) -> str:
        return timing_loads.resolve(text, allow_new=self.allow_new)
