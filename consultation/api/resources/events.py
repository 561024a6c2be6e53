"""The record of what has happened to proposals, other cases and editions."""

from typing import Annotated, Any, Self

from django.db.models import CharField, Q, QuerySet, Value
from django.db.models.functions import Cast, Concat
from ninja import Query, Router
from pydantic import Field

from consultation.api.pagination import Page, Paging, paged
from consultation.api.values import LARGEST_ID, Instant, Line, NamedOut, Out, Subject
from consultation.cases import visibility
from proposals.models import Proposal
from rulebook.models import Edition
from tprflow.accounts.models import User
from tprflow.audit.models import Event
from tprflow.web.request import Request

router = Router()


class EventOut(Out):
    number: int
    """Its place in the whole record, so those that you see have gaps."""
    subject: Subject
    kind: str
    """Like `proposal.submitted`, `consultee.deemed` or `edition.published`."""
    summary: str
    effective_at: Instant
    recorded_at: Instant
    actor: str
    organisation: NamedOut
    """The one acted for."""
    hash: str

    @classmethod
    def of(cls, event: Event, user: User) -> Self:
        event = visibility.redact_event(user, event)
        subject = event.subject.partition(".")[2]
        return cls.read(event, subject=subject, effective_at=event.at, actor=event.actor_name)


class EventFilter(Paging):
    after: Annotated[int, Field(ge=0, le=LARGEST_ID)] | None = None
    """The last `number` that you have seen."""
    subject: Subject | None = None
    kind: Line | None = None


@router.get("/events", response=Page.of(EventOut), summary="List events")
def list_events(request: Request, asked: Query[EventFilter]) -> Page:
    """Oldest first.

    When a proposal is opened to you, so are its earlier events. Filter by `subject` to get them.
    """
    user = request.user
    kinds: dict[str, QuerySet] = {
        "proposal": Proposal.objects.visible_to(user),
        "case": visibility.cases(user),
        "edition": Edition.objects.all(),
    }
    if asked.subject:
        kind, _, pk = asked.subject.partition(":")
        kinds = {kind: kinds[kind].filter(pk=pk)}
    rows = Event.objects.filter(
        Q(*(Q(subject__in=_keys(one)) for one in kinds.values()), _connector=Q.OR),
        Q(private_to=None) | Q(private_to=user.organisation_id),
        **asked.filters(after="number__gt", kind="kind"),
    )
    return paged(
        request, asked, rows.select_related("organisation"), lambda one: EventOut.of(one, user)
    )


def _keys(subjects: QuerySet) -> Any:
    """A subquery of the keys under which the event log files these rows."""
    key = Concat(Value(f"{subjects.model._meta.label_lower}:"), Cast("pk", CharField()))
    return subjects.order_by().annotate(key=key).values("key")
