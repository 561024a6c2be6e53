"""Deciding a proposal change by change, and recording an investigation's findings."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django import forms

from consultation.cases.dates import timetables
from consultation.cases.forms.notices import among
from consultation.cases.models import Case, Consultee, Result
from consultation.cases.services import decisions, outcomes
from consultation.procedures import criteria
from proposals.models import Action, Change
from rulebook.forms import Time
from rulebook.models import Timetable
from rulebook.notation import Unit
from tprflow.accounts.models import Organisation
from tprflow.web import fields
from tprflow.web.forms import Form
from tprflow.web.request import Request

RESULTS = {Result.ACCEPT: "Accept", Result.AMEND: "Amend", Result.REJECT: "Reject"}


class _TimetableChoice(forms.TypedChoiceField):
    def has_changed(self, initial: Any, data: Any) -> bool:
        return bool((self.prepare_value(initial) or "") != (data or ""))

    def prepare_value(self, value: Any) -> Any:
        return timetables.key_of(value) if isinstance(value, Timetable) else value


def deferral_choice(timetable: Timetable, *, or_the_same: bool = False) -> forms.Field:
    later = decisions.deferral_targets(timetable)
    offered = {timetables.key_of(one): one for one in [timetable] * or_the_same + later}
    choice = _TimetableChoice(
        choices=[("", "Choose one"), *((key, str(one)) for key, one in offered.items())],
        coerce=offered.__getitem__,
        label="Timetable for anything deferred",
        help_text="Deferred changes move to a linked draft, held by the proposer.",
        required=False,
        empty_value=None,
    )
    return fields.needed(choice)


@dataclass(frozen=True)
class RulingFields:
    change: Change
    result: forms.BoundField
    amendments: list[forms.BoundField]


class RulingsForm(Form):
    """A result for each change, with the value or wording if it is amended."""

    def add_rulings(self, changes: Sequence[Change], choices: dict[Any, str]) -> None:
        self.changes = list(changes)
        self._amendments: dict[int, list[str]] = {}
        for change in self.changes:
            number, deleting = change.number, change.action == Action.DELETE
            offered = [
                pair for pair in choices.items() if not (deleting and pair[0] == Result.AMEND)
            ]
            self.fields[f"result_{number}"] = fields.Choice(
                f"Decision on change {number}", offered, widget=forms.RadioSelect({"inline": True})
            )
            extra = {} if deleting else self._amendment_fields(change)
            self.fields.update(extra)
            self._amendments[number] = list(extra)
            self.show_when(f"result_{number}", [Result.AMEND], *extra)

    def _amendment_fields(self, change: Change) -> dict[str, forms.Field]:
        extra: dict[str, forms.Field] = {}
        if change.planning_s is not None:
            extra[f"planning_s_{change.number}"] = fields.needed(
                Time("Amended value", Unit.MINUTES, near=change.planning_s)
            )
        headings = dict(enumerate(change.subject.columns))
        for at, cell in enumerate([] if change.srt else change.subject.cells):
            if at != change.column:
                label = headings.get(at) or ("Wording" if len(cell) > 3 else f"Column {at + 1}")
                text = fields.Text(label, rows=min(6, len(cell) // 40 + 1), initial=cell)
                extra[f"cell_{change.number}_{at}"] = fields.needed(text)
        return extra

    def by_change(self) -> list[RulingFields]:
        return [
            RulingFields(
                change,
                self[f"result_{change.number}"],
                [self[name] for name in self._amendments[change.number]],
            )
            for change in self.changes
        ]

    def rulings(self, otherwise: str = "") -> dict[int, outcomes.Ruling]:
        answers, found = self.answers, {}
        for change in self.changes:
            number = change.number
            cells = [
                answers.get(f"cell_{number}_{at}", cell)
                if f"cell_{number}_{at}" in self.data
                else cell
                for at, cell in enumerate(change.subject.cells)
            ]
            if result := answers[f"result_{number}"] or otherwise:
                found[number] = outcomes.Ruling(result, answers.get(f"planning_s_{number}"), cells)
        return found


class ReasonsForm(Form):
    reasons = fields.Text("Reasons for the decision", missing="Give the reasons for the decision.")
    criteria = forms.MultipleChoiceField(
        label="Decision Criteria that applied",
        help_text="From Condition D4.6 of the Network Code.",
        choices=[(letter, criteria.label(letter)) for letter in criteria.CRITERIA],
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Choose the Decision Criteria that applied."},
    )
    weighing = fields.Text("How were they weighed?", missing="Say how the criteria were weighed.")


class DecisionForm(RulingsForm, ReasonsForm):
    rest = fields.Choice(
        "Any change not marked below",
        [(Result.ACCEPT, "Accept"), (Result.REJECT, "Reject"), (Result.DEFER, "Defer")],
        widget=forms.RadioSelect({"inline": True}),
    )
    scope = fields.needed(fields.Text("Scope of the investigation", rows=3))
    report_by = fields.needed(fields.Day("Date for its findings"))

    def __init__(
        self, request: Request, case: Case, changes: Sequence[Change], consultees: list[Consultee]
    ) -> None:
        super().__init__(request, seen=case.serial)
        self.add_rulings(changes, RESULTS | {Result.DEFER: "Defer"})
        self.objectors = [one for one in consultees if decisions.objections(one)]
        self.inquirers = decisions.inquirers(consultees)
        for one in self.objectors:
            self.fields[f"answer_{one.organisation_id}"] = fields.Text(
                f"Answer to {one}", missing=f"Answer {one}'s objection.", rows=3
            )
        self.fields["granted"] = fields.Several(
            "Hold a joint investigation at the request of",
            among(self.inquirers),
            hint="Leave a request unticked to decline it, for the reasons in your answer. "
            "A change under investigation is deferred.",
        )
        involved = [case.proposed.organisation, *(one.organisation for one in consultees)]
        self.fields["parties"] = fields.Several(
            "Who takes part?", among([*involved, Organisation.infrastructure_manager()])
        )
        self.fields["defer_to"] = deferral_choice(case.timetable, or_the_same=bool(self.inquirers))
        if len(self.changes) == 1:
            self.show_when(f"result_{self.changes[0].number}", [Result.DEFER], "defer_to")
        asking = [one.pk for one in self.inquirers]
        self.show_when("granted", asking, "scope", "parties", "report_by")

    def clean(self) -> None:
        for number in (change.number for change in self.changes):
            if not (self.cleaned_data.get(f"result_{number}") or self.cleaned_data.get("rest")):
                self.add_error(f"result_{number}", f"Choose what happens to change {number}.")

    def answer_to(self, consultee: Consultee) -> forms.BoundField | None:
        return self[f"answer_{consultee.organisation_id}"] if consultee in self.objectors else None

    def new_decision(self) -> decisions.NewDecision:
        answers, investigation = self.answers, None
        if granted := list(answers["granted"]):
            parties = list(answers["parties"])
            investigation = decisions.NewInvestigation(
                granted, answers["scope"], parties, answers["report_by"]
            )
        ids = [one.organisation_id for one in self.objectors]
        return decisions.NewDecision(
            rulings=self.rulings(answers["rest"]),
            reasons=answers["reasons"],
            criteria=answers["criteria"],
            weighing=answers["weighing"],
            answers={pk: answers[f"answer_{pk}"] for pk in ids},
            defer_to=answers["defer_to"],
            investigation=investigation,
        )


class FindingsForm(Form):
    findings = fields.Text("Findings", missing="Give the findings.", rows=8)
