"""The deadlines of every case that a person can see."""

from typing import Self

from django.db.models import Q
from ninja import Query, Router

from consultation.api.pagination import IdFilter, Page, Paging, paged
from consultation.api.values import Instant, NamedOut, Out, RouteSlug, Subject
from consultation.cases import visibility
from consultation.cases.models import Case, Deadline
from tprflow.audit.log import key_of
from tprflow.web.request import Request

router = Router()


class DeadlineOut(Out):
    id: int
    subject: Subject
    name: str
    """The subject's, for a person."""
    route: RouteSlug
    step: str
    """What is due, like `notify`, `respond`, `decide` or `appeal`."""
    organisation: NamedOut | None
    """Set where each operator has its own."""
    due_at: Instant
    clause: str
    count: str
    """How it was counted."""
    reason: str
    """Why it is not the usual period."""
    met_at: Instant | None
    ended_at: Instant | None
    """An overdue deadline runs on until its step is taken."""

    @classmethod
    def of(cls, deadline: Deadline) -> Self:
        case = deadline.case
        return cls.read(
            deadline,
            subject=key_of(case.subject).partition(".")[2],
            name=str(case),
            route=case.route,
            step=deadline.limit_key,
        )


class DeadlineFilter(Paging):
    subject: Subject | None = None
    route: RouteSlug | None = None
    organisation: IdFilter | None = None
    is_running: bool | None = None


@router.get("/deadlines", response=Page.of(DeadlineOut), summary="List deadlines")
def list_deadlines(request: Request, asked: Query[DeadlineFilter]) -> Page:
    """Soonest first."""
    kind, _, pk = (asked.subject or "").partition(":")
    about = {"proposal": Q(proposal=pk), "case": Q(proposal=None, pk=pk)}
    of_subject = Q(case__in=Case.objects.filter(about.get(kind, Q(pk=None)))) if kind else Q()
    filters = asked.filters(
        route="case__route__slug", organisation="organisation", is_running="ended_at__isnull"
    )
    rows = visibility.deadlines(request.user).filter(of_subject, **filters)
    whole = Deadline.objects.select_related(
        "case__proposal", "case__route", "organisation", "milestone__cycle"
    )
    return paged(request, asked, rows, DeadlineOut.of, read_from=whole)
