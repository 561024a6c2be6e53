"""The query behind the list of requests, which puts the most urgent first."""

from datetime import date

from django.db import models
from django.db.models import Exists, F, OuterRef, Prefetch, Q, QuerySet, Subquery, Value, When
from django.db.models.functions import Coalesce, Least, TruncDate

from consultation.cases import visibility
from consultation.cases.models import Case, Deadline
from consultation.cases.models.case import FINISHED
from consultation.procedures import REQUESTS
from consultation.procedures.table import Party
from tprflow.accounts.models import User
from tprflow.web.pagination import BlanksLast, Part

UNNAMED = "Consultation"  # the title of a request that is private to others


def queue(user: User) -> QuerySet[Case]:
    """Rows are filtered and sorted on what is annotated here, which leaves out what is private."""
    running = _deadlines(user)
    is_party = visibility.case_filter(user)
    next_due = Subquery(running.filter(case=OuterRef("pk")).values("due_at")[:1])
    requests = visibility.known_cases(user).requests()
    rows: QuerySet[Case] = requests.annotate(
        is_party=_flag(is_party),
        is_finished=_flag(FINISHED),
        is_their_turn=_flag(_turn(user)),
        title=models.Case(When(is_party, then="name"), default=Value(UNNAMED)),
        needed=models.Case(When(is_party & ~FINISHED, then="needed_by")),
        due_at=next_due,
    )
    return rows.select_related("route", "organisation").prefetch_related(
        Prefetch("deadlines", running, to_attr="running")
    )


def most_urgent_first() -> list[Part]:
    """The viewer's turn comes first, then the deadline or the day it is needed, if sooner."""
    never, newest = Value(date.max), F("pk").desc()
    urgency = Least(Coalesce(TruncDate("due_at"), never), Coalesce("needed", never))
    return [
        Part(~FINISHED, [F("is_their_turn").desc(), urgency, BlanksLast("needed"), newest]),
        Part(FINISHED, [newest]),
    ]


def _deadlines(user: User) -> QuerySet[Deadline]:
    """The running deadlines that this person may see: their own first, and then the latest."""
    own = Q(organisation=user.organisation_id)
    shown = visibility.deadlines(user).filter(ended_at=None)
    return shown.order_by(_flag(own).desc(), "-due_at")


def _turn(user: User) -> Q:
    if not user.is_operator:
        return _waiting_for(Party.PLANNER) & Q(route__in=user.routes.all())
    asked = Deadline.objects.unmet().filter(case=OuterRef("pk"), organisation=user.organisation_id)
    return Q(Exists(asked)) | (_waiting_for(Party.PROPOSER) & Q(organisation=user.organisation_id))


def _waiting_for(party: Party) -> Q:
    each = (
        Q(procedure_key=one.key, stage_key__in=[s.key for s in one.stages if s.waits_for is party])
        for one in REQUESTS
    )
    return Q(*each, _connector=Q.OR)


def _flag(condition: Q) -> models.Case:
    return models.Case(When(condition, then=True), default=False)
