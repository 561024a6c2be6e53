"""The form for a change to one sectional running time."""

from django import forms

from proposals import changes
from proposals.forms.change import WorkingForm
from proposals.methodology.calculators import CALCULATORS
from proposals.models import Action, Change
from rulebook.forms import Time
from rulebook.network import register
from rulebook.network.fields import LoadField, PlaceField
from rulebook.notation import Unit
from rulebook.srt import ENDS, SrtKey
from tprflow.web import fields
from tprflow.web.request import Request


def _end(label: str) -> fields.Choice:
    choices = [(end, end.capitalize()) for end in ENDS]
    widget = forms.RadioSelect({"inline": True})
    return fields.Choice(label, choices, missing=f"{label}: choose stop or pass.", widget=widget)


class SrtForm(WorkingForm):
    action = fields.Choice(
        "What do you propose?",
        [
            (Action.AMEND, "Amend a running time"),
            (Action.ADD, "Add one that does not exist"),
            (Action.DELETE, "Delete one"),
        ],
        missing="Choose whether to amend, add or delete.",
    )
    origin = PlaceField("From", missing="Enter the first timing point.")
    destination = PlaceField("To", missing="Enter the second timing point.")
    line = fields.Line("Line", max_length=20)
    timing_load = LoadField("Timing load", missing="Enter the timing load.", allow_new=True)
    starts = _end("At the first point")
    ends = _end("At the second point")
    current_s = fields.needed(
        Time("Current value", Unit.MINUTES, hint="Needed if it is not in the register.")
    )

    def __init__(self, request: Request, saved: Change | None = None) -> None:
        super().__init__(request, saved)
        self.show_when("action", [Action.AMEND, Action.DELETE], "current_s")
        self.show_when("action", [Action.AMEND, Action.ADD], "technical_s", "planning_s")
        self.offer([CALCULATORS["srt"]])
        if saved and saved.key:
            stated = None if register.latest([saved.key]) else saved.current_s
            self.start_with(**saved.key.as_dict(), action=saved.action, current_s=stated)
        elif all(name in request.GET for name in SrtKey.__annotations__):
            self._start_from(SrtKey(*(request.GET[name] for name in SrtKey.__annotations__)))
        self.start_with(action=Action.AMEND)

    def _start_from(self, key: SrtKey) -> None:
        """The register's pages link here with a key, so that a proposal starts from its value."""
        known = register.latest([key]).get(key)
        held = known.seconds if known else None
        action = Action.ADD if held is None else Action.AMEND
        self.start_with(**key.as_dict(), action=action, current_s=held)

    def change(self) -> Change:
        answers = self.answers
        key = SrtKey(**{name: answers[name] for name in SrtKey.__annotations__})
        return changes.to_srt(
            key,
            answers["action"],
            self.working(),
            known=register.latest([key]).get(key),
            current_s=answers["current_s"],
            reason=answers["reason"],
        )
