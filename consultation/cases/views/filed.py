"""The page and the steps of a case with no proposal."""

from collections.abc import Callable
from functools import cache
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from consultation.cases import appeals, offers, positions, rounds, steps, timeline
from consultation.cases.filed import asking, filing
from consultation.cases.forms.filing import QuestionsForm
from consultation.cases.models import Case, Consultee, Filing, Round
from consultation.cases.views.access import case_for, visible_case
from consultation.cases.views.case import page_with_discussion
from consultation.procedures import FILED
from proposals.views.access import stop_for
from tprflow.accounts.models import User
from tprflow.audit.log import events_about
from tprflow.compiled import compiled
from tprflow.errors import NotAllowed
from tprflow.related import attach
from tprflow.web.request import Request
from tprflow.web.submitting import Done, form_page


def new(request: Request, key: str) -> HttpResponse:
    user = request.user
    procedure = next((one for one in FILED if one.key == key and not one.own_pages), None)
    if procedure is None:
        raise Http404
    step = asking.opening(user, procedure)
    form = QuestionsForm(request, asking.to_open(user, procedure))

    def send() -> Done:
        case = filing.start(user, procedure, form.answers)
        return Done(case.get_absolute_url(), f"Recorded as {case}. {timeline.what_next(case)}")

    return form_page(
        form,
        send,
        "consultation/cases/filed/new.html",
        heading=procedure.title,
        intro=procedure.forms[step.action].intro,
        sends=f"This e-mails the route's planners{' and the ticked operators' * step.consults}.",
        button=step.label,
        back=reverse("filed:list"),
    )


def page(request: Request, pk: int) -> HttpResponse:
    case, user = visible_case(request, pk), request.user
    _read_filings(case)
    consultees = cache(rounds.consultees)  # the record and the offer both need the live round's
    offer = offers.to(user, case, consultees(rounds.live(case)))
    own_steps = [
        steps.row_for(user, case, action)
        for action in dict.fromkeys(one.action for one in case.procedure.steps)
        if action in offer.actions
        and (action in case.procedure.own_pages or not filing.why_not_yet(user, case, action))
    ]
    return page_with_discussion(
        request,
        case,
        "consultation/cases/filed/case.html",
        offer=offer,
        outcome=timeline.outcome(case),
        own_steps=own_steps,
        paused=timeline.pause(case),
        can_discuss="discuss" in offer.actions,
        **_record(case, user, consultees),
    )


def _read_filings(case: Case) -> None:
    """Once, for the record, the timeline and the outcome."""
    filings = _filings(case)
    for one in filings:
        one.case = case
        if one.round:
            one.round.case = case
    attach([case], "filings", ((case.pk, one) for one in filings))


@compiled
def _filings(case: Case) -> QuerySet[Filing]:
    related = ("entered_by__organisation", "organisation", "round")
    return Filing.objects.filter(case=case).select_related(*related).prefetch_related("files")


def _record(
    case: Case,
    user: User,
    consultees: Callable[[Round | None], list[Consultee]] = rounds.consultees,
) -> dict[str, Any]:
    readable = (one for one in case.filings.all() if one.is_readable_by(user.organisation))
    return {
        "case": case,
        "heading": case.title_for(user),
        "is_party": case.shows_all_to(user),
        "record": [(one, positions.standings(consultees(one.round), [], user)) for one in readable],
    }


def step(request: Request, pk: int, action: str) -> HttpResponse:
    case, user = visible_case(request, pk), request.user
    if action not in case.procedure.forms or not case.shows_all_to(user):
        raise Http404
    case_for(request, pk, action)
    stop_for(request, filing.why_not_yet(user, case, action))
    form = QuestionsForm(request, asking.to_take(user, case, action), seen=case.serial)

    def send() -> Done:
        filed = filing.take(user, case, action, form.answers, seen=form.was_seen)
        return Done(case.get_absolute_url(), f"{filed}. {timeline.what_next(case)}")

    label = steps.row_for(user, case, action).label
    _read_filings(case)
    return form_page(
        form,
        send,
        "consultation/cases/filed/step.html",
        intro=case.procedure.forms[action].intro,
        sends="This goes on the record, and is e-mailed to those concerned.",
        button=label,
        warning=action == "withdraw",
        back=case.get_absolute_url(),
        **_record(case, user) | {"heading": label, "caption": f"{case}: {case.title_for(user)}"},
    )


def history(request: Request, pk: int) -> HttpResponse:
    case = visible_case(request, pk)
    if not case.shows_all_to(request.user):
        raise NotAllowed(f"The history of {case} is private to its operator and the planners.")
    context = {"case": case, "heading": case.name, "is_party": True}
    context["events"] = appeals.events_as_shown(events_about(case, request.user), request.user)
    return render(request, "consultation/cases/filed/history.html", context)
