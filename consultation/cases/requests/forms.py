"""The form for any step of a request, made from its questions."""

from collections.abc import Sequence
from typing import Any

from django import forms

from consultation.procedures.access_statement import EMERGENCY
from consultation.procedures.questions import Kind, Need, Question
from rulebook.forms import Time
from rulebook.network.fields import LoadField
from rulebook.notation import Unit
from tprflow.web import fields
from tprflow.web.forms import Form
from tprflow.web.request import Request


class QuestionsForm(Form):
    def __init__(self, request: Request, questions: Sequence[Question], **options: Any) -> None:
        super().__init__(request, **options)
        for question in questions:
            field = self.fields[question.key] = _field(question)
            field.initial = question.initial
            if question.need is Need.SOMETIMES:
                fields.needed(field)
        for question in questions:
            if question.when:
                self.show_when(question.when[0], question.when[1:], question.key)

    @property
    def usual_fields(self) -> list[forms.BoundField]:
        """The fields apart from those for an emergency, which the page folds away."""
        rare = {one.key for one in EMERGENCY} if "emergency" in self.fields else set()
        return [field for field in self.visible_fields() if field.name not in rare]


def _field(question: Question) -> forms.Field:
    label, missing = question.label, question.missing if question.need is Need.ALWAYS else ""
    said: dict[str, Any] = {"missing": missing, "hint": question.hint}
    plain: dict[str, Any] = {"label": label, "help_text": question.hint, "required": bool(missing)}
    plain["error_messages"] = {"required": missing, "invalid": f"{label} must be a whole number."}
    choices = list(question.choices.items())
    makers = {
        Kind.LINE: lambda: fields.Line(label, **said),
        Kind.TEXT: lambda: fields.Text(label, rows=3, **said),
        Kind.DAY: lambda: fields.Day(label, **said),
        Kind.NUMBER: lambda: forms.IntegerField(min_value=1, max_value=99, **plain),
        Kind.SECONDS: lambda: Time(label, Unit.SECONDS, **said),
        Kind.MINUTES: lambda: Time(label, Unit.MINUTES, **said),
        Kind.TICK: lambda: fields.Tick(label, hint=question.hint),
        Kind.CHOICE: lambda: fields.Choice(label, choices, **said),
        Kind.SEVERAL: lambda: forms.MultipleChoiceField(
            choices=choices, widget=forms.CheckboxSelectMultiple, **plain
        ),
        Kind.LOAD: lambda: LoadField(label, allow_new=True, **said),
        Kind.FILES: lambda: fields.Files(label, **said),
    }
    made: forms.Field = makers[question.kind]()  # type: ignore[no-untyped-call]
    return made
