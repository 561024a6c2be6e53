"""Decisions on proposals."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Annotated, Literal, Self

from django.db.models import Prefetch, QuerySet
from ninja import Query, Router
from pydantic import Field

from consultation.api import lookups
from consultation.api.errors import invalid, renaming
from consultation.api.pagination import IdFilter, Page, Paging, paged
from consultation.api.resources.rules import WordingOut
from consultation.api.values import (
    Cells,
    Day,
    Id,
    Ids,
    In,
    Instant,
    Line,
    NamedOut,
    Out,
    RouteSlug,
    Seconds,
    Seen,
    Text,
    TimetableKey,
)
from consultation.cases.models import Case, Decision, Outcome, Result
from consultation.cases.services import decisions, outcomes
from consultation.cases.workflow import parties, rounds, steps
from proposals.drafts import MAX_CHANGES
from proposals.models import Change, Proposal
from tprflow.accounts.models import Organisation, User
from tprflow.web.request import Request

router = Router()


class OutcomeOut(Out):
    change: int
    result: Result
    planning_s: int | None
    wording: WordingOut | None
    """What the rule is to say."""
    reasons: str
    """Its own, in the twice-yearly revision. So are `criteria` and `weighing`."""
    criteria: list[str]
    weighing: str
    appeal: int | None
    """The appeal that directed it."""
    is_superseded: bool

    @classmethod
    def of(cls, outcome: Outcome) -> Self:
        return cls.read(
            outcome,
            change=outcome.change.number,
            wording=WordingOut.of(outcome.new),
            appeal=outcome.appeal_id,
            is_superseded=outcome.superseded,
        )


class InvestigationOut(Out):
    scope: str
    parties: list[NamedOut]
    report_by: date
    findings: str
    reported_at: Instant | None


class DecisionOut(Out):
    proposal: int
    decided_at: Instant
    reasons: str
    criteria: list[str]
    weighing: str
    appeals_close_at: Instant | None
    outcomes: list[OutcomeOut]
    investigation: InvestigationOut | None

    @classmethod
    def of(cls, decision: Decision) -> Self:
        inquiry = getattr(decision, "investigation", None)
        return cls.read(
            decision,
            proposal=decision.case.proposal_id,
            appeals_close_at=decision.appeal_deadline and decision.appeal_deadline.due_at,
            outcomes=[OutcomeOut.of(one) for one in decision.outcomes.all()],
            investigation=inquiry and InvestigationOut.read(inquiry, parties=inquiry.parties.all()),
        )


class RulingIn(In):
    """To amend, give `planning_s`, `cells` or both."""

    change: Id
    result: Result
    planning_s: Seconds | None = None
    cells: Cells | None = None


Rulings = Annotated[list[RulingIn], Field(max_length=MAX_CHANGES)]


class AnswerIn(In):
    organisation: Id
    text: Text


Answers = Annotated[list[AnswerIn], Field(max_length=500)]
Criteria = Annotated[list[Line], Field(max_length=50)]


class InvestigationIn(In):
    requested_by: Annotated[Ids, Field(min_length=1)]
    """The operators whose requests are granted."""
    scope: Text
    parties: Ids
    report_by: Day


class DecisionIn(In):
    rulings: Rulings = []
    rest: Literal["accept", "reject", "defer"] | None = None
    """The result of every change that has no ruling."""
    reasons: Text
    criteria: Criteria
    """The letters of the Decision Criteria that applied, from `a` to `l`."""
    weighing: Text
    """How they were weighed."""
    answers: Answers = []
    """One for each operator that did not agree."""
    defer_to: TimetableKey | None = None
    investigation: InvestigationIn | None = None
    seen_serial: Seen = None


class DecisionFilter(Paging):
    proposal: IdFilter | None = None
    route: RouteSlug | None = None


@router.get("/decisions", response=Page.of(DecisionOut), summary="List decisions")
def list_decisions(request: Request, asked: Query[DecisionFilter]) -> Page:
    """Oldest first. The answer to each objection is with its position."""
    lookups = asked.lookups(proposal="case__proposal", route="case__route__slug")
    return paged(request, asked, _visible(request.user).filter(**lookups), DecisionOut.of)


@router.post("/proposals/{int:id}/decide", response=DecisionOut, summary="Decide a proposal")
def decide_proposal(request: Request, id: int, body: DecisionIn) -> DecisionOut:
    """For a planner. It e-mails the operators, starts the time to appeal, and cannot be undone."""
    user, case = request.user, lookups.case(request.user, id)
    steps.require(user, case, "decide")
    changes = Change.objects.filter(revision=case.proposed.current_id)
    rest = {one.number: outcomes.Ruling(body.rest) for one in changes} if body.rest else {}
    answers = lookups.keyed(body.answers, "organisation", "answers")
    offered = [case.timetable, *decisions.deferral_targets(case.timetable)]
    judgement = decisions.Judgement(
        rulings=rest | rulings_on(changes, body.rulings),
        reasons=body.reasons,
        criteria=sorted(set(body.criteria)),
        weighing=body.weighing,
        answers={pk: one.text for pk, one in answers.items()},
        defer_to=lookups.timetable(body.defer_to, offered, "defer_to") if body.defer_to else None,
        inquiry=_inquiry(case, body.investigation) if body.investigation else None,
    )
    names = {f"answer_{one.pk}": "answers" for one in parties.notified(case)}
    names |= {name: f"investigation.{name}" for name in InvestigationIn.model_fields}
    with renaming(names | ruling_fields(changes, body.rulings)):
        decisions.decide(user, case, judgement, seen=lookups.seen(body.seen_serial))
    return DecisionOut.of(_visible(user).get(case=case))


def rulings_on(changes: Iterable[Change], asked: Sequence[RulingIn]) -> dict[int, outcomes.Ruling]:
    known, found = {one.number: one for one in changes}, {}
    for at, one in enumerate(lookups.keyed(asked, "change", "rulings").values()):
        if one.change not in known:
            raise invalid(f"There is no change {one.change} to rule on.", f"rulings.{at}.change")
        lookups.require_fit(one.cells, known[one.change].subject, f"rulings.{at}.cells")
        found[one.change] = outcomes.Ruling(one.result, one.planning_s, one.cells)
    return found


def ruling_fields(changes: Iterable[Change], asked: Sequence[RulingIn]) -> dict[str, str]:
    names = {f"result_{one.number}": "rulings" for one in changes}
    for at, one in enumerate(asked):
        names |= {f"{n}_{one.change}": f"rulings.{at}.{n}" for n in ("result", "planning_s")}
    return names


def _inquiry(case: Case, asked: InvestigationIn) -> decisions.Inquiry:
    consultees = rounds.consultees(rounds.live(case))
    inquirers = [one.pk for one in decisions.inquirers(consultees)]
    everyone = Organisation.objects.all()
    with renaming({}, within="investigation"):
        granted = lookups.each(
            everyone.filter(pk__in=inquirers), asked.requested_by, "one that asked", "requested_by"
        )
        taking_part = lookups.each(everyone, asked.parties, "an organisation", "parties")
    return decisions.Inquiry(granted, asked.scope, taking_part, asked.report_by)


def _visible(user: User) -> QuerySet[Decision]:
    decided = Prefetch("outcomes", Outcome.objects.select_related("change__base"))
    return (
        Decision.objects.filter(case__proposal__in=Proposal.objects.visible_to(user))
        .select_related("case", "appeal_deadline", "investigation")
        .prefetch_related(decided, "investigation__parties")
        .order_by("pk")
    )
