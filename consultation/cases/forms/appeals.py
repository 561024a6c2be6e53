"""Lodging an appeal, and recording its outcome."""

from django import forms

from consultation.cases.forms.decisions import RESULTS, RulingsForm
from consultation.cases.forms.notices import among
from consultation.cases.forms.responses import operator_choice
from consultation.cases.models import Appeal, Case, Outcome
from consultation.cases.services import appeals
from proposals import descriptions
from proposals.models import Change
from tprflow.accounts.models import Organisation
from tprflow.web import fields
from tprflow.web.forms import Form
from tprflow.web.request import Request


class GroundsForm(Form):
    grounds = fields.Text(
        "Grounds",
        hint="Why the decision is wrong.",
        missing="Give the grounds of the appeal.",
        rows=6,
    )
    reference = fields.Line("Panel reference", hint="If you have one yet.", max_length=40)
    files = fields.Files("Files")  # type: ignore[assignment]
    confidential = fields.Tick(
        "Keep the grounds, files and panel reference confidential",
        hint="Other operators will see only that there is an appeal, and its outcome.",
    )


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
        if case.kind.changes().exists():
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


class DeterminationForm(RulingsForm):
    ruling = fields.Choice("Outcome", Appeal.Ruling.choices, missing="Choose the appeal's outcome.")
    reference = fields.needed(fields.Line("Panel reference", max_length=40))
    determination = fields.Text(
        "What was determined?", missing="Say what was determined.", hint="Every operator sees this."
    )

    def __init__(self, request: Request, appeal: Appeal) -> None:
        super().__init__(request, initial={"reference": appeal.reference})
        self.add_rulings(list(appeal.changes.all()), RESULTS)
        if appeal.case and appeal.case.procedure.is_private:
            self.fields["determination"].help_text = f"{appeal.organisation} sees this."
        results = (f"result_{change.number}" for change in self.changes)
        self.show_when("ruling", [Appeal.Ruling.UPHELD], *results)


def _decision_on(change: Change, outcome: Outcome | None) -> str:
    new = outcome.new if outcome and outcome.is_adopted else change.new
    result = f" {outcome.get_result_display()}." if outcome else ""
    return f"{change.number}. {change} ({descriptions.in_brief(change.old, new)}).{result}"
