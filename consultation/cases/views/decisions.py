"""The decision, appeals against it, and what follows."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_POST

from consultation.cases.forms.decisions import (
    AppealForm,
    DecisionForm,
    DeterminationForm,
    FindingsForm,
)
from consultation.cases.models import Appeal, Case, Investigation
from consultation.cases.services import appeals, decisions
from consultation.cases.views.access import case_for, notified_round
from consultation.cases.views.case import consultation_context
from consultation.cases.workflow import parties
from proposals.views.access import stop_for
from tprflow import arrival, wording
from tprflow.errors import NotAllowed, Refused, Stale
from tprflow.web.forms import Done, act_once, form_page
from tprflow.web.request import Request


def decide(request: Request, pk: int) -> HttpResponse:
    case = case_for(request, pk, "decide")
    revision = notified_round(case).revision
    assert revision
    context = consultation_context(request, case, revision)
    consultees = context["consultees"]
    stop_for(request, decisions.why_not_yet(case, consultees))
    form = DecisionForm(request, case, [row.change for row in context["rows"]], consultees)

    def send() -> Done:
        decision = decisions.decide(request.user, case, form.judgement(), seen=form.was_seen)
        told = f"The decision is on its way. Operators can appeal until {decision.appeal_deadline}."
        return Done(case.get_absolute_url(), told)

    rulings = [
        (fields, [(one, one.on(fields.change.number)) for one in context["standings"]])
        for fields in form.by_change()
    ]
    return form_page(
        form,
        send,
        "consultation/cases/decide.html",
        heading=f"Decide {case}",
        caption=context["revision"],
        sends=f"This e-mails {wording.listing(parties.notified(case))}, and starts the time to "
        "appeal. It cannot be undone.",
        button="Record and send the decision",
        back=case.get_absolute_url(),
        proposal=case.proposed,
        deadline=case.deadlines.running().filter(organisation=None).first(),
        rulings=rulings,
        answers=[(one, form.answer_to(one.consultee)) for one in context["standings"]],
        **context,
    )


def appeal(request: Request, pk: int) -> HttpResponse:
    user = request.user
    case = case_for(request, pk, "appeal" if user.is_operator else "enter_appeal")
    if reason := appeals.forfeited(case, user.organisation):
        raise NotAllowed(reason)
    if reason := appeals.exhausted(case, user.organisation):
        stop_for(request, Stale(reason))
    allowed = appeals.period(case)
    if allowed is None:
        raise Refused(appeals.NOTHING_TO_APPEAL)
    if user.is_operator and arrival.is_over(allowed.closes_at):
        stop_for(request, Stale(allowed.ended))
    form = AppealForm(request, case)

    def send() -> Done:
        appeals.lodge(user, case, **form.answers)
        return Done(
            case.get_absolute_url(), "The appeal is recorded. A planner will add its outcome."
        )

    due = wording.when(allowed.closes_at)
    return form_page(
        form,
        send,
        "consultation/cases/appeal.html",
        heading=f"{'Appeal against' if user.is_operator else 'Enter an appeal against'} {case}",
        intro=f"An appeal must reach the Access Disputes Secretary by {due}. This page "
        "records it; it does not refer it for you.",
        sends=f"This e-mails {_told_of_appeals(case)}, without the grounds.",
        button="Record the appeal",
        back=case.get_absolute_url(),
    )


def determine(request: Request, pk: int, appeal_pk: int) -> HttpResponse:
    case = case_for(request, pk, "determine")
    lodged = get_object_or_404(Appeal, pk=appeal_pk, case=case)
    form = DeterminationForm(request, lodged)

    def send() -> Done:
        said = {name: form.answers[name] for name in ("ruling", "reference", "determination")}
        appeals.determine(request.user, lodged, rulings=form.rulings(), **said)
        return Done(case.get_absolute_url(), f"The appeal is recorded as {lodged.ruling}.")

    return form_page(
        form,
        send,
        "consultation/cases/determine.html",
        heading="Record the appeal's outcome",
        caption=f"{lodged} against {case}",
        sends=f"This e-mails {_told_of_appeals(case)}.",
        button="Record the outcome",
        appeal=lodged,
        back=case.get_absolute_url(),
    )


def _told_of_appeals(case: Case) -> str:
    operators = case.organisation if case.procedure.is_private else "the operators notified"
    return f"the planners, the admins and {operators}"


def findings(request: Request, pk: int) -> HttpResponse:
    case = case_for(request, pk, "follow_up")
    investigation = get_object_or_404(Investigation, decision__case=case)
    form = FindingsForm(request)

    def send() -> Done:
        decisions.record_findings(request.user, investigation, **form.answers)
        return Done(case.get_absolute_url(), "The deferred changes can now be submitted again.")

    return form_page(
        form,
        send,
        heading="Record the investigation's findings",
        caption=case,
        intro=investigation.scope,
        sends="This e-mails its parties and the operators notified.",
        button="Record the findings",
        back=case.get_absolute_url(),
    )


@require_POST
def consult_again(request: Request, pk: int) -> HttpResponse:
    case = case_for(request, pk, "follow_up")

    def start() -> Done:
        draft = decisions.consult_again(request.user, case)
        return Done(draft.get_absolute_url(), "The changes are held back, in this draft.")

    return act_once(request, start)
