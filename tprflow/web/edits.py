"""Forms that replace stored values, and the check that stops one save from undoing another."""

import json
from collections.abc import Callable
from typing import Any

from django import forms
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.utils.choices import flatten_choices

from tprflow import wording
from tprflow.audit.log import digest
from tprflow.errors import Stale
from tprflow.web.fields import Files
from tprflow.web.models import Submission
from tprflow.web.submitting import Form


class EditForm(Form):
    """A form that opens on stored values and replaces them.

    It remembers the values that it opened on. If someone else has saved since, it is shown again
    instead of being saved. A field that only they changed takes their value. A field that both
    changed keeps what was typed, with their value beside it.
    """

    opened_on = forms.CharField(widget=forms.HiddenInput, required=False)

    def get_initial_for_field(self, field: forms.Field, field_name: str) -> Any:
        if field_name == "opened_on":
            return json.dumps({one.name: _mark(one, one.initial) for one in self._editable()})
        return super().get_initial_for_field(field, field_name)

    @property
    def answers(self) -> dict[str, Any]:
        return {name: value for name, value in super().answers.items() if name != "opened_on"}

    def full_clean(self) -> None:
        opened_on = self._opened_on()
        changed = [
            one
            for one in self._editable()
            if one.name in opened_on
            and _mark(one, one.initial) not in (opened_on[one.name], _mark(one, one.data))
        ]
        clashes = [one for one in changed if _mark(one, one.data) != opened_on[one.name]]
        taken = [one for one in changed if one not in clashes]
        for one in taken:
            self.data.setlist(one.html_name, _as_sent(one, one.initial))  # type: ignore[attr-defined]
        super().full_clean()
        if changed:
            self._refuse_as_stale(taken, clashes)

    def _refuse_as_stale(
        self, taken: list[forms.BoundField], clashes: list[forms.BoundField]
    ) -> None:
        message = "This has been saved since you opened it, so your changes are not saved yet."
        if taken:
            labels = wording.listing(f"“{one.label}”" for one in taken)
            message += f" The form now has what was saved for {labels}."
        self.refuse(Stale(f"{message} Check it, then send it again."))
        for one in clashes:
            self.add_error(one.name, f"{one.label} has been saved as {_in_words(one)}.")
        self.data["opened_on"] = self["opened_on"].initial  # type: ignore[index]

    def _editable(self) -> list[forms.BoundField]:
        return [one for one in self.visible_fields() if not isinstance(one.field, Files)]

    def _opened_on(self) -> dict[str, str]:
        """It is empty for a form that has not been sent, or was not sent from its own page."""
        try:
            marks = json.loads(self.data.get("opened_on", ""))
        except (ValueError, RecursionError):
            return {}
        return marks if isinstance(marks, dict) else {}


def _as_sent(field: forms.BoundField, value: Any) -> list[str]:
    """What a browser sends for a field that shows this value."""
    widget = field.field.widget
    if isinstance(widget, forms.CheckboxInput):
        return ["on"] if value else []
    shown = widget.format_value(field.field.prepare_value(value))
    texts = shown if isinstance(shown, list) else [shown or ""]
    return sorted(filter(None, (str(text).replace("\r\n", "\n").strip() for text in texts)))


def _mark(field: forms.BoundField, value: Any) -> str:
    return digest(_as_sent(field, value))[:12]


def _in_words(field: forms.BoundField) -> str:
    """The field's stored value, as its page would show it."""
    texts = _as_sent(field, field.initial)
    if isinstance(field.field.widget, forms.CheckboxInput):
        return "ticked" if texts else "not ticked"
    choices = flatten_choices(getattr(field.field, "choices", ()))
    labels = {str(value): label for value, label in choices}
    return wording.listing(f"“{labels.get(text, text)}”" for text in texts) or "blank"


class EditMiddleware:
    """Has saves of one `EditForm` page take turns, so that each is compared with the last."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        is_ours = request.method == "POST" and not request.path.startswith("/api/")
        if not (is_ours and request.user.is_authenticated and "opened_on" in request.POST):
            return self.get_response(request)
        with transaction.atomic():
            Submission.objects.select_for_update().get_or_create(key=digest(request.path))
            return self.get_response(request)
