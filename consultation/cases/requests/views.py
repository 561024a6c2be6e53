"""The list of requests, and each request's page and steps."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from django.db.models import Prefetch, Q, Value, prefetch_related_objects
from django.db.models.functions import Lower
from django.db.models.lookups import GreaterThanOrEqual, LessThan
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse

from consultation.cases import visibility
from consultation.cases.display import offers, positions, timeline
from consultation.cases.models import Case, Filing
from consultation.cases.models.case import FINISHED
from consultation.cases.requests import questions, queue, services
from consultation.cases.requests.forms import QuestionsForm
from consultation.cases.views.access import case_for, visible_case
from consultation.cases.views.case import page_with_discussion
from consultation.cases.views.proposals import route_filter
from consultation.cases.workflow import rounds, steps
from consultation.procedures import REQUESTS
from consultation.procedures.table import Procedure
from proposals.views.access import stop_for
from tprflow.accounts.models import User
from tprflow.audit.log import events_about
from tprflow.errors import NotAllowed
from tprflow.web.forms import Done, form_page
from tprflow.web.lists import Column, Filter, containing, list_page
from tprflow.web.pagination import BlanksLast, Part
from tprflow.web.request import Request

_SHOWN = {"turn": Q(is_their_turn=True), "open": ~FINISHED, "finished": FINISHED}


def request_list(request: Request) -> HttpResponseBase:
    kinds = {one.series: one.family for one in _first_of_each_series()}
    shown = {"turn": "Your turn", "open": "Open", "finished": "Finished"}
    return list_page(
        request,
        "consultation/cases/requests/list.html",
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


def new(request: Request, key: str) -> HttpResponse:
    user = request.user
    procedure = next((one for one in REQUESTS if one.key == key and not one.own_pages), None)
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
        "consultation/cases/requests/new.html",
        heading=procedure.title,
        intro=procedure.forms[step.action].intro,
        sends=f"This e-mails the route's planners{' and the ticked operators' * step.consults}.",
        button=step.label,
        back=reverse("requests:list"),
    )


def page(request: Request, pk: int) -> HttpResponse:
    case, user = visible_case(request, pk), request.user
    context = _filings_context(case, user)
    offer = offers.offer_for(user, case)
    own_steps = [
        steps.row_for(user, case, action)
        for action in dict.fromkeys(one.action for one in case.procedure.steps)
        if action in offer.actions
        and (action in case.procedure.own_pages or not services.why_not_yet(user, case, action))
    ]
    return page_with_discussion(
        request,
        case,
        "consultation/cases/requests/case.html",
        offer=offer,
        outcome=timeline.outcome(case),
        own_steps=own_steps,
        paused=timeline.pause(case),
        can_discuss="discuss" in offer.actions,
        **context,
    )


def step(request: Request, pk: int, action: str) -> HttpResponse:
    case, user = visible_case(request, pk), request.user
    if action not in case.procedure.forms or not visibility.can_see(user, case):
        raise Http404
    case_for(request, pk, action)
    stop_for(request, services.why_not_yet(user, case, action))
    form = QuestionsForm(request, questions.to_take(user, case, action), seen=case.serial)

    def send() -> Done:
        filing = services.take_step(user, case, action, form.answers, seen=form.was_seen)
        return Done(case.get_absolute_url(), f"{filing}. {timeline.what_next(case)}")

    label = steps.row_for(user, case, action).label
    context = _filings_context(case, user)
    return form_page(
        form,
        send,
        "consultation/cases/requests/step.html",
        intro=case.procedure.forms[action].intro,
        sends="This goes on the record, and is e-mailed to those concerned.",
        button=label,
        warning=action == "withdraw",
        back=case.get_absolute_url(),
        **context | {"heading": label, "caption": f"{case}: {context['heading']}"},
    )


def history(request: Request, pk: int) -> HttpResponse:
    case = visible_case(request, pk)
    if not visibility.can_see(request.user, case):
        raise NotAllowed(f"The history of {case} is private to its operator and the planners.")
    context = {"case": case, "heading": case.name, "is_party": True}
    context["events"] = visibility.redact_events(request.user, events_about(case, request.user))
    return render(request, "consultation/cases/requests/history.html", context)


def _columns(user: User) -> list[Column]:
    return [
        Column("Number", lambda row: row.number, ["number"]),
        Column("Title", lambda row: row.title, partial(_by_title, user)),
        Column("Needed by", lambda row: row.needed, [BlanksLast("needed")]),
        Column("Stage", lambda row: row.stage.title if row.is_party else "", ["is_finished"]),
        Column("Stage ends", lambda row: row.due_at, [BlanksLast("due_at")]),
    ]


def _by_title(user: User) -> list[Part]:
    """Sort by title. Requests that are private to other operators all share one title."""
    name, unnamed = Lower("name"), Lower(Value(queue.UNNAMED))
    is_party = visibility.case_filter(user)
    if not user.is_operator:
        return [Part(Q(), [name])]
    return [
        Part(is_party & Q(LessThan(name, unnamed)), [name]),
        Part(~is_party),
        Part(is_party & Q(GreaterThanOrEqual(name, unnamed)), [name]),
    ]


def _filings_context(case: Case, user: User) -> dict[str, Any]:
    """The filings that this person may read, each with the responses to its round."""
    # The timeline and the outcome read `case.filings` too.
    filings = Filing.objects.select_related("entered_by__organisation", "organisation", "round")
    prefetch_related_objects([case], Prefetch("filings", filings), "filings__files")
    return {
        "case": case,
        "heading": visibility.title(user, case),
        "is_party": visibility.can_see(user, case),
        "record": [
            (one, positions.standings(rounds.consultees(one.round), [], user))
            for one in case.filings.all()
            if visibility.can_read(user.organisation, one)
        ],
    }


def _first_of_each_series() -> list[Procedure]:
    """A series, such as TOVR, is started through its first procedure."""
    first: dict[str, Procedure] = {}
    for procedure in REQUESTS:
        first.setdefault(procedure.series, procedure)
    return list(first.values())


def _starts(user: User) -> Iterator[tuple[Procedure, str, str]]:
    """Each kind that this person can start, what it is for, and where."""
    for procedure in _first_of_each_series():
        with suppress(NotAllowed):
            action = questions.opening(user, procedure).action
            own = procedure.own_pages.get(action)
            url = reverse(own) if own else reverse("requests:new", args=[procedure.key])
            yield procedure, procedure.forms[action].intro, url
