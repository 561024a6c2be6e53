"""Lodging an appeal, and recording its outcome."""

from django import forms

from consultation.cases.forms.decisions import DeterminationForm as DeterminationForm
from consultation.cases.forms.decisions import GroundsForm as GroundsForm
from consultation.cases.forms.notices import among
from consultation.cases.forms.responses import operator_choice
from consultation.cases.models import Case, Outcome
from consultation.cases.services import appeals
from proposals import descriptions
from proposals.models import Change
from tprflow.accounts.models import Organisation
from tprflow.web import fields
from tprflow.web.request import Request


class AppealForm(GroundsForm):
    def __init__(self, request: Request, case: Case) -> None:
        super().__init__(request)
        asked: dict[str, forms.Field] = {}
        if is_private := case.procedure.is_private:  # no other operator sees any of it
            del self.fields["confidential"]
        if not request.user.is_operator:
            own = among([case.organisation]) if is_private else Organisation.operators()
            asked["organisation"] = operator_choice(own)
            asked["lodged_at"] = fields.Moment(
                "When was it referred?", missing="Enter when the appeal was referred."
            )
        if case.kind.is_proposal:
            changes = appeals.appealable_changes(case, request.user.organisation)
            standing = Outcome.objects.filter(decision__case=case, superseded=False)
            decided = {one.change_id: one for one in standing}
            asked["changes"] = fields.Several(
                "Which decisions are appealed?",
                changes,
                missing="Choose the changes that the appeal is about.",
                initial=list(changes) if len(changes) == 1 else [],
                named=lambda one: _decision_on(one, decided.get(one.pk)),
            )
        self.fields = asked | self.fields


def _decision_on(change: Change, outcome: Outcome | None) -> str:
    new = outcome.new if outcome and outcome.is_adopted else change.new
    result = f" {outcome.get_result_display()}." if outcome else ""
    return f"{change.number}. {change} ({descriptions.in_brief(change.old, new)}).{result}"
