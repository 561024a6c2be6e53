"""The forms for looking up running times and for matching locations to TIPLOCs."""

from django import forms

from rulebook.network import places
from rulebook.network.fields import LoadField, PlaceField
from tprflow.web.forms import EditForm, Form
from tprflow.web.request import Request


class LookupForm(forms.Form):
    origin = PlaceField("From")
    destination = PlaceField("To")
    timing_load = LoadField("Timing load")

    def clean(self) -> None:
        given = self.cleaned_data
        if (
            not self.errors
            and given["timing_load"]
            and not (given["origin"] or given["destination"])
        ):
            self.add_error("origin", "Enter a place as well as the timing load.")


class MatchForm(EditForm):
    tiplocs = forms.MultipleChoiceField(
        label="Which places is it?",
        help_text="Tick every timing point that the location's rules cover.",
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    other = PlaceField("Another place", hint="Its name or its TIPLOC.")

    def __init__(self, request: Request, location: str, held: list[str]) -> None:
        found = places.candidates(location)
        same = [one.tiploc for one in found if one.score == 1]
        super().__init__(request, initial={"tiplocs": held or same})
        labels = {code: f"{name} [{code}]" for code, name in sorted(places.names_of(held).items())}
        labels |= {one.tiploc: str(one) for one in found}
        if labels:
            self.fields["tiplocs"].choices = labels.items()  # type: ignore[attr-defined]
        else:
            del self.fields["tiplocs"]
            self.fields["other"].label = "Place"

    @property
    def chosen(self) -> list[str]:
        return [*self.answers.get("tiplocs", []), *filter(None, [self.answers["other"]])]


class NamesakesForm(Form):
    def __init__(self, request: Request, found: dict[str, str]) -> None:
        super().__init__(request)
        # Both halves are sent, so that a tick cannot come to mean another place.
        self.pairs = {f"{one} [{tiploc}]": (one, tiploc) for one, tiploc in found.items()}
        self.fields["matches"] = forms.MultipleChoiceField(
            label="Matches",
            help_text="Untick any that is another place of the same name.",
            choices=[(label, label) for label in self.pairs],
            initial=list(self.pairs),
            widget=forms.CheckboxSelectMultiple,
            error_messages={
                "required": "Tick at least one match.",
                "invalid_choice": "%(value)s has changed since you opened this page. "
                "Check the list, and confirm it again.",
            },
        )

    @property
    def chosen(self) -> dict[str, str]:
        return dict(self.pairs[label] for label in self.answers["matches"])
