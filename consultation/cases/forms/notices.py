"""Notifying operators, changing who is asked and by when, and withdrawing a proposal."""

from collections.abc import Iterable

from django import forms
from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils.timezone import localdate

from consultation.cases.models import Case
from consultation.cases.services import notices
from consultation.procedures import PROCEDURES
from consultation.procedures.change import RESPOND
from consultation.procedures.table import Procedure, Silence
from proposals import locations
from proposals.models import Revision
from tprflow.accounts.models import Organisation
from tprflow.web import fields
from tprflow.web.forms import EditForm, Form
from tprflow.web.request import Request

_EMERGENCY = ["emergency", "respond_days", "decide_days", "appeal_days"]


def among(organisations: Iterable[Organisation]) -> QuerySet[Organisation]:
    return Organisation.objects.filter(pk__in=[one.pk for one in organisations])


def _days(label: str) -> forms.IntegerField:
    errors = {"invalid": f"{label} must be a whole number."}
    return forms.IntegerField(label=label, required=False, error_messages=errors)


def _silence_under(procedure: Procedure) -> str:
    if procedure.limit(RESPOND.key).silence is Silence.DEEMED:
        return "a silent operator is deemed to agree"
    return "you set the time to respond, and nobody is deemed to agree"


class NoticeForm(Form):
    supported = fields.Choice(
        "Do you support the proposal?",
        [("yes", "Yes"), ("no", "No")],
        missing="Say whether you support the proposal.",
        widget=forms.RadioSelect({"inline": True}),
    )
    comments = fields.Text("Comments for the operators", rows=3)
    emergency = fields.Text(
        "What is the emergency?", hint="Needed if you shorten a period.", rows=2
    )
    respond_days = _days("Working days to respond")
    decide_days = _days("Working days to decide")
    appeal_days = _days("Working days to appeal")
    period_days = fields.needed(_days("Working days that operators have to respond"))

    omission = fields.Text(
        "Why is an operator that runs there left out?",
        hint="Needed only if you untick one. Every operator can read it.",
        rows=2,
    )

    def __init__(self, request: Request, case: Case, revision: Revision, *, seen: object) -> None:
        super().__init__(request, seen=seen)
        proposal, self.reach = revision.proposal, locations.reach(revision)
        found = self.reach.suggestion.operators if self.reach else []
        running = {one.organisation: f" ({one.running})" for one in found}
        for name in ("emergency", "omission"):
            fields.needed(self.fields[name])
        if not running:
            del self.fields["omission"]
        suggested = notices.suggested(proposal)
        others = Organisation.operators().exclude(pk=proposal.organisation_id)
        self.fields["operators"] = fields.Several(
            "Operators to notify",
            others.annotate(is_other=~Q(pk__in=[one.pk for one in suggested])).order_by(
                "is_other", "name"
            ),
            hint="Those that run on the route, or were notified last time, are ticked for you.",
            named=lambda one: f"{one}{running.get(one, '')}",
            initial=suggested,
        )
        if proposal.organisation.is_operator:
            fields.needed(self.fields["comments"])
        else:
            del self.fields["supported"]
        self._offer_procedures(case)

    def _offer_procedures(self, case: Case) -> None:
        """Keep the questions about time that belong to a procedure that is open to this case."""
        offered = notices.procedures_for(case)
        if len(offered) > 1:
            self.fields["procedure"] = fields.Choice(
                "Which procedure?",
                [(one.key, f"{one.title}: {_silence_under(one)}") for one in offered],
                initial=case.procedure_key,
            )
        period = case.shortened.get(RESPOND.key) if case.procedure.has_chosen_period else None
        self.fields["period_days"].initial = period or settings.AMENDED_RESPONSE_DAYS
        for names, keys in (
            (_EMERGENCY, [one.key for one in offered if one.has_emergencies]),
            (["period_days"], [one.key for one in offered if one.has_chosen_period]),
        ):
            if len(offered) > 1:
                self.show_when("procedure", keys, *names)
            elif not keys:
                for name in names:
                    del self.fields[name]

    def notice(self) -> notices.Notice:
        answers = self.answers
        return notices.Notice(
            operators=list(answers["operators"]),
            supported={"yes": True, "no": False}.get(answers.get("supported", "")),
            comments=answers["comments"],
            shortened=notices.shortened_in(answers),
            emergency=answers.get("emergency", ""),
            procedure=PROCEDURES.get(answers.get("procedure", "")),
            period=answers.get("period_days"),
            omission=answers.get("omission", ""),
        )


class AddForm(Form):
    def __init__(self, request: Request, case: Case) -> None:
        super().__init__(request)
        self.fields["operators"] = fields.Several(
            "Operators", among(notices.addable(case)), missing="Choose at least one operator."
        )


class MoveForm(EditForm):
    day = fields.Day("New last day for responses", missing="Enter the new date.")
    reason = fields.Text("Reason", missing="Say why the date is changing.", rows=3)
    emergency = fields.Tick("This is an emergency, and the new date is earlier (3.4.3)")

    def __init__(self, request: Request, case: Case) -> None:
        movable = notices.movable_deadlines(case)
        running = {one.organisation: one for one in movable if one.organisation}
        last_days = (localdate(one.due_at) for one in running.values())
        super().__init__(request, initial={"day": max(last_days, default=None)})
        operators = fields.Several(
            "Whose deadline?",
            among(running),
            missing="Choose at least one operator.",
            initial=list(running),
            named=lambda one: f"{one}, now {running[one]}",
        )
        self.fields = {"operators": operators, **self.fields}


class WithdrawForm(Form):
    reason = fields.Text("Why is it withdrawn?", missing="Say why it is withdrawn.")
