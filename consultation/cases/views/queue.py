"""The list of cases with no proposal, and the ways to start one."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from django.db.models import Q, Value
from django.db.models.functions import Lower
from django.db.models.lookups import GreaterThanOrEqual, LessThan
from django.http.response import HttpResponseBase
from django.urls import reverse

from consultation.cases.filed import asking, queueing
from consultation.cases.models.case import FINISHED, shown_in_full_to
from consultation.cases.views.listing import route_filter
from consultation.procedures import FILED
from consultation.procedures.table import Procedure
from tprflow.accounts.models import User
from tprflow.errors import NotAllowed
from tprflow.web.listing import Column, Filter, containing, list_page
from tprflow.web.paging import BlanksLast, Part
from tprflow.web.request import Request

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
    name, unnamed, is_party = Lower("name"), Lower(Value(queueing.UNNAMED)), shown_in_full_to(user)
    if not user.is_operator:
        return [Part(Q(), [name])]
    return [
        Part(is_party & Q(LessThan(name, unnamed)), [name]),
        Part(~is_party),
        Part(is_party & Q(GreaterThanOrEqual(name, unnamed)), [name]),
    ]


def listing(request: Request) -> HttpResponseBase:
    kinds = {series: one.family for series, one in _KINDS.items()}
    shown = {"turn": "Your turn", "open": "Open", "finished": "Finished"}
    return list_page(
        request,
        "consultation/cases/filed/list.html",
        queueing.queue(request.user),
        heading="Requests",
        columns=_columns(request.user),
        order=queueing.most_urgent_first(),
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
            action = asking.opening(user, procedure).action
            own = procedure.own_pages.get(action)
            url = reverse(own) if own else reverse("filed:new", args=[procedure.key])
            yield procedure, procedure.forms[action].intro, url
