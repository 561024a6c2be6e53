"""Appealing against what was decided in a case, and recording the outcome."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from consultation.cases.forms.appeals import AppealForm, DeterminationForm
from consultation.cases.models import Appeal, Case
from consultation.cases.services import appeals
from consultation.cases.views.access import case_for, step_page
from proposals.views.access import stop_for
from tprflow import arrival, wording
from tprflow.errors import NotAllowed, Refused, Stale
from tprflow.web.request import Request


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

    def send() -> str:
        appeals.lodge(user, case, **form.answers)
        return "The appeal is recorded. A planner will add its outcome."

    due = wording.when(allowed.closes_at)
    return step_page(
        case,
        form,
        send,
        "consultation/cases/appeal.html",
        heading=f"{'Appeal against' if user.is_operator else 'Enter an appeal against'} {case}",
        intro=f"An appeal must reach the Access Disputes Secretary by {due}. This page "
        "records it; it does not refer it for you.",
        sends=f"This e-mails {_told_of_appeals(case)}, without the grounds.",
        button="Record the appeal",
    )


def determine(request: Request, pk: int, appeal_pk: int) -> HttpResponse:
    case = case_for(request, pk, "determine")
    lodged = get_object_or_404(Appeal, pk=appeal_pk, case=case)
    form = DeterminationForm(request, lodged)

    def send() -> str:
        said = {name: form.answers[name] for name in ("ruling", "reference", "determination")}
        appeals.determine(request.user, lodged, rulings=form.rulings(), **said)
        return f"The appeal is recorded as {lodged.ruling}."

    return step_page(
        case,
        form,
        send,
        "consultation/cases/determine.html",
        heading="Record the appeal's outcome",
        caption=f"{lodged} against {case}",
        sends=f"This e-mails {_told_of_appeals(case)}.",
        button="Record the outcome",
        appeal=lodged,
    )


def _told_of_appeals(case: Case) -> str:
    operators = case.organisation if case.procedure.is_private else "the operators notified"
    return f"the planners, the admins and {operators}"
