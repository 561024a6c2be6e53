"""An operator's response, typed by itself or by a planner, and anyone's comment."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from django import forms
from django.db.models import QuerySet

from consultation.cases.models import Position, Response, Round, Verdict
from consultation.cases.services import confidentiality, responses
from proposals import descriptions
from proposals.models import Change
from rulebook.forms import Time
from rulebook.notation import Unit
from tprflow.accounts.models import Organisation
from tprflow.web import fields
from tprflow.web.forms import Form
from tprflow.web.request import Request

EACH = "each"
_VERDICTS = [
    (Verdict.AGREE, "Agree"),
    (Verdict.COUNTER, "Counter-propose"),
    (Verdict.INVESTIGATE, "Ask for a joint investigation"),
]
_WORDS: dict[str, str] = {
    **dict(_VERDICTS),
    Verdict.EXTEND: "Ask for more time",
    Verdict.REVISED: "Submit a revised Access Proposal",
    Verdict.ACCEPT: "Accept the decision",
    Verdict.DISPUTE: "Dispute the decision",
}
_WHOLE = [
    (Verdict.AGREE, "Agree to every change"),
    (EACH, "Counter-propose, or answer change by change"),
    (Verdict.INVESTIGATE, "Ask for a joint investigation of every change"),
]


def confidential() -> fields.Tick:
    return fields.Tick(
        "Keep the text and files confidential",
        hint="Other operators will not see them. Planners and admins will.",
    )


def _reasons() -> fields.Text:
    hint = "Not needed if you agree. For a counter-proposal, say what you propose instead."
    return fields.needed(fields.Text("Reasons", hint=hint, rows=2))


def _counter(change: Change) -> Time:
    value = Time("The value you propose", Unit.MINUTES, near=change.planning_s)
    return value if responses.rewords(change) else fields.needed(value)


@dataclass(frozen=True)
class ChangeFields:
    change: Change
    verdict: forms.BoundField
    counter: forms.BoundField | None
    reasons: forms.BoundField


class ResponseForm(Form):
    """It opens on the operator's last response to this notice, if there is one."""

    def __init__(self, request: Request, round: Round, *, seen: str) -> None:
        super().__init__(request, seen=seen)
        self.changes = round.changes
        self.is_single = len(self.changes) <= 1
        offered: Sequence[tuple[str, str]] = _VERDICTS if self.is_single else _WHOLE
        if not self.changes:
            offered = [
                (one, _WORDS[one]) for one in round.consultees.all()[0].deadline.limit.verdicts
            ]
        only = offered[0][0] if len(offered) == 1 else None
        self.fields["verdict"] = fields.Choice(
            "Your response" if request.user.is_operator else "Its response",
            offered,
            missing="Choose a response.",
            initial=only,
        )
        self.fields["reasons"] = _reasons()
        if only:
            self.fields["reasons"] = fields.Text("Details", missing="Give the details.", rows=6)
        if len(self.changes) == 1 and self.changes[0].planning_s is not None:
            self.fields["counter_s"] = _counter(self.changes[0])
            self.show_when("verdict", [Verdict.COUNTER], "counter_s")
        for change in [] if self.is_single else self.changes:
            self._add_fields_for(change)
        self.fields["files"] = fields.Files("Files")
        self.fields["confidential"] = confidential()
        if request.user.is_operator:
            self._open_on_last_response(round, request.user.organisation)

    def _open_on_last_response(self, round: Round, organisation: Organisation) -> None:
        last = Response.objects.filter(consultee__round=round, organisation=organisation).last()
        if last is None:
            self.fields["confidential"].initial = confidentiality.last_chosen(
                round.case, organisation
            )
            return
        self.fields["confidential"].initial = last.confidential
        self.fields["files"] = fields.Files("Files", held=list(last.files.all()))
        said = list(last.positions.all())
        if self.is_single:
            self.initial = {**self.initial, **_as_fields(said[0], "")}
        else:
            self._open_on_each(said)

    def _open_on_each(self, said: list[Position]) -> None:
        """Reasons that were given once for all the changes go back in the box for all."""
        agreed = [one for one in said if one.verdict == Verdict.AGREE]
        texts, verdicts = {one.reasons for one in agreed or said}, {one.verdict for one in said}
        shared = texts.pop() if len(texts) == 1 else ""
        is_whole = all(one.reasons == shared for one in said) and verdicts in (
            {Verdict.AGREE},
            {Verdict.INVESTIGATE},
        )
        initial: dict[str, object] = {
            "verdict": said[0].verdict if is_whole else EACH,
            "reasons": shared,
        }
        numbers: dict[int | None, int] = {change.pk: change.number for change in self.changes}
        for position in said:
            suffix = f"_{numbers[position.change_id]}"
            initial |= _as_fields(position, suffix)
            if position.reasons == shared:
                initial[f"reasons{suffix}"] = ""
            elif position in agreed and position.reasons:
                self.show_when(f"verdict{suffix}", dict(_VERDICTS), f"reasons{suffix}")
        self.initial = {**self.initial, **initial}

    def _add_fields_for(self, change: Change) -> None:
        number = change.number
        self.fields[f"verdict_{number}"] = fields.Choice(
            f"Response to change {number}",
            _VERDICTS,
            hint=f"{change.subject.place_name}. {descriptions.in_brief(change.old, change.new)}",
            missing=f"Choose a response to change {number}.",
        )
        self.fields[f"reasons_{number}"] = fields.needed(
            fields.Text(
                f"Reasons for change {number}", hint="Or give them once, below, for all.", rows=2
            )
        )
        if change.planning_s is not None:
            self.fields[f"counter_s_{number}"] = _counter(change)
        verdict = f"verdict_{number}"
        self.show_when("verdict", [EACH], verdict)
        self.show_when(verdict, [Verdict.COUNTER], f"counter_s_{number}")
        self.show_when(verdict, [Verdict.COUNTER, Verdict.INVESTIGATE], f"reasons_{number}")

    def by_change(self) -> list[ChangeFields]:
        return [
            ChangeFields(
                change,
                self[f"verdict_{change.number}"],
                self[f"counter_s_{change.number}"] if change.planning_s is not None else None,
                self[f"reasons_{change.number}"],
            )
            for change in ([] if self.is_single else self.changes)
        ]

    def new_response(self) -> responses.NewResponse:
        answers = self.answers

        def position(suffix: str) -> responses.NewPosition:
            verdict = answers.get(f"verdict{suffix}", "")
            reasons = answers.get(f"reasons{suffix}") or answers["reasons"]
            return responses.NewPosition(verdict, reasons, answers.get(f"counter_s{suffix}"))

        each = {change.number: position(f"_{change.number}") for change in self.changes}
        whole = position("")
        exceptions = each if whole.verdict == EACH else {}
        return responses.NewResponse(whole, exceptions, answers["confidential"], answers["files"])


def _as_fields(position: Position, suffix: str) -> dict[str, object]:
    return {name + suffix: getattr(position, name) for name in ("verdict", "reasons", "counter_s")}


class EnteredResponseForm(ResponseForm):
    sender = fields.Line("Who sent it?", missing="Say who sent the response.")
    received_at = fields.Moment(
        "When was it received?",
        missing="Enter when it was received.",
        hint="The true time, which decides whether it was late.",
    )

    def __init__(self, request: Request, round: Round, *, seen: str) -> None:
        super().__init__(request, round, seen=seen)
        self.fields["organisation"] = operator_choice(
            Organisation.objects.filter(pk__in=round.consultees.values("organisation"))
        )
        self.fields["files"] = fields.Files(
            "The message as it was received", missing="Attach the message that was received."
        )
        self.fields[
            "confidential"
        ].help_text += " If the operator's last response was confidential, this one is too."

    def new_response(self) -> responses.NewResponse:
        """Only the operator itself can lift confidentiality."""
        return replace(super().new_response(), confidential=self.answers["confidential"] or None)


def operator_choice(among: QuerySet[Organisation]) -> forms.ModelChoiceField:
    errors = {"required": "Choose the operator."}
    return forms.ModelChoiceField(
        among, label="Operator", empty_label="Choose one", error_messages=errors
    )


class CommentForm(Form):
    text = fields.Text("Add a comment", missing="Write your comment.", rows=3)
    files = fields.Files("Files")  # type: ignore[assignment]
    confidential = confidential()
