"""The list of requests, and each request's page and steps."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from typing import Any

from django.db.models import Q, QuerySet, Value
from django.db.models.functions import Lower
from django.db.models.lookups import GreaterThanOrEqual, LessThan
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse

from consultation.cases.display import offers, positions, timeline
from consultation.cases.models import Case, Consultee, Filing, Round
from consultation.cases.models.case import FINISHED, shown_in_full_to
from consultation.cases.requests import questions, queue, services
from consultation.cases.requests.forms import QuestionsForm
from consultation.cases.services import appeals
from consultation.cases.views.access import case_for, visible_case
from consultation.cases.views.case import page_with_discussion
from consultation.cases.views.proposals import route_filter
from consultation.cases.workflow import rounds, steps
from consultation.procedures import FILED
from consultation.procedures.table import Procedure
from proposals.views.access import stop_for
from tprflow.accounts.models import User
from tprflow.audit.log import events_about
from tprflow.compiled import compiled
from tprflow.errors import NotAllowed
from tprflow.related import attach
from tprflow.web.forms import Done, form_page
from tprflow.web.lists import Column, Filter, containing, list_page
from tprflow.web.pagination import BlanksLast, Part
from tprflow.web.request import Request

# The page and the steps of a case with no proposal.


def new(request: Request, key: str) -> HttpResponse:
    user = request.user
    procedure = next((one for one in FILED if one.key == key and not one.own_pages), None)
    if procedure is None:
        raise Http404
    step = questions.opening(user, procedure)
    form = QuestionsForm(request, questions.to_open(user, procedure))

    def send() -> Done:
        case = services.open_request(user, procedure, form.answers)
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
        and (action in case.procedure.own_pages or not services.why_not_yet(user, case, action))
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
    stop_for(request, services.why_not_yet(user, case, action))
    form = QuestionsForm(request, questions.to_take(user, case, action), seen=case.serial)

    def send() -> Done:
        filed = services.take_step(user, case, action, form.answers, seen=form.was_seen)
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


# The list of cases with no proposal, and the ways to start one.


# A series is started through its first procedure.
_KINDS = {one.series: next(p for p in FILED if p.series == one.series) for one in FILED}
_SHOWN = {"turn": Q(is_their_turn=True), "open": ~FINISHED, "finished": FINISHED}


def _columns(user: User) -> list[Column]:
    return [
        Column("Number", lambda row: row.number, ["number"]),
        Column("Title", lambda row: row.title, partial(_by_title, user)),
        Column("Needed by", lambda row: row.needed, [BlanksLast("needed")]),
        Column("Stage", lambda row: row.stage.title if row.is_party else "", ["is_finished"]),
        Column("Stage ends", lambda row: row.due_at, [BlanksLast("due_at")]),
    ]


def _by_title(user: User) -> list[Part]:
    """For an operator, most are private to others and share one title."""
    name, unnamed, is_party = Lower("name"), Lower(Value(queue.UNNAMED)), shown_in_full_to(user)
    if not user.is_operator:
        return [Part(Q(), [name])]
    return [
        Part(is_party & Q(LessThan(name, unnamed)), [name]),
        Part(~is_party),
        Part(is_party & Q(GreaterThanOrEqual(name, unnamed)), [name]),
    ]


def request_list(request: Request) -> HttpResponseBase:
    kinds = {series: one.family for series, one in _KINDS.items()}
    shown = {"turn": "Your turn", "open": "Open", "finished": "Finished"}
    return list_page(
        request,
        "consultation/cases/filed/list.html",
        queue.queue(request.user),
        heading="Requests",
        columns=_columns(request.user),
        order=queue.most_urgent_first(),
        filters=[
            containing("Number or title", "number", "title"),
            Filter("kind", "Kind", lambda series: Q(number__startswith=f"{series}-"), kinds),
            route_filter(),
            Filter("show", "Show", _SHOWN.__getitem__, shown),
        ],
        starts=list(_starts(request.user)),
    )


def _starts(user: User) -> Iterator[tuple[Procedure, str, str]]:
    """Each kind that this person can start, what it is for, and where."""
    for procedure in _KINDS.values():
        with suppress(NotAllowed):
            action = questions.opening(user, procedure).action
            own = procedure.own_pages.get(action)
            url = reverse(own) if own else reverse("filed:new", args=[procedure.key])
            yield procedure, procedure.forms[action].intro, url
