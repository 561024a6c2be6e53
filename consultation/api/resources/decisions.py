"""Decisions on proposals, appeals against them, and what the panel made of each appeal."""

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
    FileIds,
    FileOut,
    Flag,
    Id,
    Ids,
    In,
    Instant,
    Line,
    NamedOut,
    Out,
    Reference,
    RouteSlug,
    Seconds,
    Seen,
    Text,
    TimetableKey,
)
from consultation.cases import visibility
from consultation.cases.models import Appeal, Case, Decision, Outcome, Result
from consultation.cases.services import appeals, decisions, outcomes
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
        held = getattr(decision, "investigation", None)
        return cls.read(
            decision,
            proposal=decision.case.proposal_id,
            appeals_close_at=decision.appeal_deadline and decision.appeal_deadline.due_at,
            outcomes=[OutcomeOut.of(one) for one in decision.outcomes.all()],
            investigation=held and InvestigationOut.read(held, parties=held.parties.all()),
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
    filters = asked.filters(proposal="case__proposal", route="case__route__slug")
    return paged(request, asked, _decisions_for(request.user).filter(**filters), DecisionOut.of)


@router.post("/proposals/{int:id}/decide", response=DecisionOut, summary="Decide a proposal")
def decide_proposal(request: Request, id: int, body: DecisionIn) -> DecisionOut:
    """For a planner. It e-mails the operators, starts the time to appeal, and cannot be undone."""
    user, case = request.user, lookups.case(request.user, id)
    steps.require(user, case, "decide")
    changes = case.kind.changes()
    rest = {one.number: outcomes.Ruling(body.rest) for one in changes} if body.rest else {}
    answers = lookups.keyed(body.answers, "organisation", "answers")
    offered = [case.timetable, *decisions.deferral_targets(case.timetable)]
    given = decisions.NewDecision(
        rulings=rest | rulings_on(changes, body.rulings),
        reasons=body.reasons,
        criteria=sorted(set(body.criteria)),
        weighing=body.weighing,
        answers={pk: one.text for pk, one in answers.items()},
        defer_to=lookups.timetable(body.defer_to, offered, "defer_to") if body.defer_to else None,
        investigation=_investigation(case, body.investigation) if body.investigation else None,
    )
    names = {f"answer_{one.pk}": "answers" for one in parties.notified(case)}
    names |= {name: f"investigation.{name}" for name in InvestigationIn.model_fields}
    with renaming(names | ruling_fields(changes, body.rulings)):
        decisions.decide(user, case, given, seen=lookups.seen(body.seen_serial))
    return DecisionOut.of(_decisions_for(user).get(case=case))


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


class AppealOut(Out):
    id: int
    proposal: int | None
    changes: list[int]
    edition: int | None
    """In place of a proposal, for an appeal against another part of an edition."""
    organisation: NamedOut
    lodged_at: Instant
    is_confidential: bool
    is_withheld: bool
    """It is another operator's and confidential: the grounds, files and reference are left out."""
    grounds: str
    files: list[FileOut]
    reference: str
    """The panel's."""
    ruling: str | None
    """`upheld`, `dismissed` or `withdrawn`."""
    determination: str
    determined_at: Instant | None

    @classmethod
    def of(cls, appeal: Appeal, user: User) -> Self:
        is_readable = visibility.can_read(user.organisation, appeal)
        return cls.read(
            appeal,
            proposal=appeal.case and appeal.case.proposal_id,
            changes=[one.number for one in appeal.changes.all()],
            edition=appeal.edition_id,
            is_confidential=appeal.confidential,
            is_withheld=not is_readable,
            grounds=appeal.grounds if is_readable else "",
            files=appeal.files.all() if is_readable else [],
            reference=appeal.reference if is_readable else "",
            ruling=appeal.ruling or None,
        )


class AppealIn(In):
    changes: Ids
    """The numbers of those whose outcomes are appealed."""
    grounds: Text
    reference: Reference = ""
    is_confidential: Flag = False
    files: FileIds = []


class DeterminationIn(In):
    ruling: Literal["upheld", "dismissed", "withdrawn"]
    reference: Reference = ""
    """The panel's. Needed unless the appeal is withdrawn or has one already."""
    determination: Text
    """Every operator sees this."""
    rulings: Rulings = []
    """What an upheld appeal directs."""


class AppealFilter(Paging):
    proposal: IdFilter | None = None
    edition: IdFilter | None = None


@router.get("/appeals", response=Page.of(AppealOut), summary="List appeals")
def list_appeals(request: Request, asked: Query[AppealFilter]) -> Page:
    rows = (
        visibility.appeals(request.user)
        .filter(**asked.filters(proposal="case__proposal", edition="edition"))
        .select_related("organisation", "case")
        .prefetch_related("changes", "files")
    )
    return paged(request, asked, rows, lambda one: AppealOut.of(one, request.user))


@router.post("/proposals/{int:id}/appeal", response=AppealOut, summary="Record your appeal")
def appeal_decision(request: Request, id: int, body: AppealIn) -> AppealOut:
    """For an operator. It does not refer the appeal to the Access Disputes Secretary for you."""
    user, case = request.user, lookups.case(request.user, id)
    changes = Change.objects.filter(revision=case.proposed.shared_id, number__in=body.changes)
    if unknown := set(body.changes) - {one.number for one in changes}:
        raise invalid(f"{case} has no change {min(unknown)}.", "changes")
    with renaming({"lodged_at": ""}):
        appeal = appeals.lodge(
            user,
            case,
            changes=list(changes),
            grounds=body.grounds,
            reference=body.reference,
            confidential=body.is_confidential,
            files=lookups.files(user, body.files),
        )
    return AppealOut.of(appeal, user)


@router.post(
    "/appeals/{int:id}/determine", response=AppealOut, summary="Record an appeal's outcome"
)
def determine_appeal(request: Request, id: int, body: DeterminationIn) -> AppealOut:
    """For a planner."""
    user = request.user
    appeal = lookups.addressed(visibility.appeals(user), "appeal", pk=id)
    changes, reference = appeal.changes.all(), body.reference or appeal.reference
    rulings = rulings_on(changes, body.rulings)
    said = {"ruling": body.ruling, "reference": reference, "determination": body.determination}
    with renaming(ruling_fields(changes, body.rulings)):
        appeals.determine(user, appeal, rulings=rulings, **said)
    return AppealOut.of(appeal, user)


def _investigation(case: Case, asked: InvestigationIn) -> decisions.NewInvestigation:
    consultees = rounds.consultees(rounds.live(case))
    inquirers = [one.pk for one in decisions.inquirers(consultees)]
    everyone = Organisation.objects.all()
    with renaming({}, within="investigation"):
        granted = lookups.each(
            everyone.filter(pk__in=inquirers), asked.requested_by, "one that asked", "requested_by"
        )
        taking_part = lookups.each(everyone, asked.parties, "an organisation", "parties")
    return decisions.NewInvestigation(granted, asked.scope, taking_part, asked.report_by)


def _decisions_for(user: User) -> QuerySet[Decision]:
    decided = Prefetch("outcomes", Outcome.objects.select_related("change__base"))
    return (
        Decision.objects.filter(case__proposal__in=Proposal.objects.visible_to(user))
        .select_related("case", "appeal_deadline", "investigation")
        .prefetch_related(decided, "investigation__parties")
        .order_by("pk")
    )
