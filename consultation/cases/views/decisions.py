"""Deciding a proposal, and following the decision up."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_POST

from consultation.cases.forms.decisions import DecisionForm, FindingsForm
from consultation.cases.models import Investigation
from consultation.cases.services import decisions
from consultation.cases.views.access import case_for, notified_round, step_page
from consultation.cases.views.case import consultation_context
from consultation.cases.workflow import parties
from proposals.views.access import stop_for
from tprflow import wording
from tprflow.web.forms import Done, act_once
from tprflow.web.request import Request


def decide(request: Request, pk: int) -> HttpResponse:
    case = case_for(request, pk, "decide")
    revision = notified_round(case).revision
    assert revision
    context = consultation_context(request, case, revision)
    consultees = context["consultees"]
    stop_for(request, decisions.why_not_yet(case, consultees))
    form = DecisionForm(request, case, [row.change for row in context["rows"]], consultees)

    def send() -> str:
        decision = decisions.decide(request.user, case, form.new_decision(), seen=form.was_seen)
        return f"The decision is on its way. Operators can appeal until {decision.appeal_deadline}."

    rulings = [
        (fields, [(one, one.on(fields.change.number)) for one in context["standings"]])
        for fields in form.by_change()
    ]
    return step_page(
        case,
        form,
        send,
        "consultation/cases/decide.html",
        heading=f"Decide {case}",
        caption=context["revision"],
        sends=f"This e-mails {wording.listing(parties.notified(case))}, and starts the time to "
        "appeal. It cannot be undone.",
        button="Record and send the decision",
        case=case,
        proposal=case.proposed,
        deadline=case.deadlines.running().filter(organisation=None).first(),
        rulings=rulings,
        answers=[(one, form.answer_to(one.consultee)) for one in context["standings"]],
        **context,
    )


def findings(request: Request, pk: int) -> HttpResponse:
    case = case_for(request, pk, "follow_up")
    investigation = get_object_or_404(Investigation, decision__case=case)
    form = FindingsForm(request)

    def send() -> str:
        decisions.record_findings(request.user, investigation, **form.answers)
        return "The deferred changes can now be submitted again."

    return step_page(
        case,
        form,
        send,
        heading="Record the investigation's findings",
        caption=case,
        intro=investigation.scope,
        sends="This e-mails its parties and the operators notified.",
        button="Record the findings",
    )


@require_POST
def consult_again(request: Request, pk: int) -> HttpResponse:
    case = case_for(request, pk, "follow_up")

    def start() -> Done:
        draft = decisions.consult_again(request.user, case)
        return Done(draft.get_absolute_url(), "The changes are held back, in this draft.")

    return act_once(request, start)
