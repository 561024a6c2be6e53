"""Choosing the draft that changes go into."""

from django import forms

from proposals import destinations
from rulebook.models import Route
from tprflow.web.request import Request, number_in


class DraftChoice(forms.ModelChoiceField):
    """Cleans to None for a new proposal."""

    def __init__(self, request: Request, route: Route, label: str) -> None:
        drafts = destinations.drafts_for(request.user).filter(proposal__route=route)
        super().__init__(
            drafts,
            label=label,
            required=False,
            blank=True,
            empty_label="A new proposal",
            initial=drafts.filter(proposal=number_in(request, "draft") or 0).first() or "",
            widget=forms.RadioSelect,
            error_messages={"invalid_choice": "That draft has been submitted or discarded."},
        )
