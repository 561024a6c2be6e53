"""Each role's tasks, soonest first."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.urls import reverse

from consultation.access import calendars
from consultation.cases.dates import in_force, timetables
from consultation.cases.models import Appeal, Case, Consultee, Deadline, Filing, Investigation
from consultation.cases.models.case import FINISHED
from consultation.forums.models import Action, Meeting
from consultation.forums.services import open_actions
from consultation.procedures import PROCEDURES
from consultation.procedures.cycle import CONSIDERING, CYCLE_PROPOSAL, DRAFTING, ROUTE_CYCLE
from consultation.procedures.table import APPEALED, WITHDRAWN, Party
from consultation.publishing import pending
from proposals.models import Revision
from rulebook import routes
from tprflow import clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.compiled import compiled
from tprflow.status import health

_RELATED = ("case__proposal", "milestone__cycle")


@dataclass(frozen=True)
class Task:
    what: str
    url: str
    about: str = ""
    deadline: Deadline | None = None
    by: date | None = None  # a date that is not a limit in the rules
    note: str = ""

    @property
    def order(self) -> tuple[date, bool]:
        if self.deadline:
            return (self.deadline.due_at.date(), False)
        return (self.by or date.max, True)


def for_person(user: User) -> list[Task]:
    finder = _operator if user.is_operator else _planner if user.is_planner else _admin
    return sorted([*finder(user), *_forum_actions(user)], key=lambda task: task.order)


def drafts(user: User) -> QuerySet[Revision]:
    """Those that can still be sent. Once a proposal is decided, a revision of it cannot."""
    own = Revision.objects.filter(
        submitted_at=None,
        proposal__organisation=user.organisation_id,
        proposal__discarded=False,
        proposal__case__decision=None,
    )
    if not user.is_operator:
        own = own.filter(proposal__route__planners=user)
    return own.select_related("proposal__route", "proposal__timetable").order_by("-pk")


def with_operators(user: User) -> list[Deadline]:
    """For a planner: the last deadline of each case that is with the operators."""
    if not user.is_planner:
        return []
    last = _deadlines(list(dict(_running_for(user)).values()))
    return [one for one in last if _is_operators_turn(one.case)]


@compiled
def _running_for(planner: User) -> QuerySet[Deadline, tuple[int, int]]:
    running = Deadline.objects.running().filter(case__route__planners=planner)
    listed = running.exclude(case__procedure_key=CYCLE_PROPOSAL.key, organisation=None)
    return listed.values_list("case", "pk")


@compiled
def _deadlines(ids: list[int]) -> QuerySet[Deadline]:
    return Deadline.objects.filter(pk__in=ids).select_related(*_RELATED)


def _is_operators_turn(case: Case) -> bool:
    party = case.stage.waits_for
    return party is Party.OPERATOR or party is Party.PROPOSER


def _about(case: Case, *, shared: bool = False) -> str:
    if case.proposal is None:
        name = case.name if case.is_public or not shared else case.procedure.family
        return f"{case}: {name}" if case.number else str(case)
    return f"{case}: {case.proposal.shared_title if shared else case.proposal.current_title}"


def _step(deadline: Deadline, what: str = "") -> Task:
    case = deadline.case
    return Task(what or case.stage.task, case.get_absolute_url(), _about(case), deadline)


def _unlimited(cases: QuerySet[Case], party: Party) -> list[Task]:
    """Turns that have no deadline. An appeal has a task of its own."""
    live = cases.exclude(Q(number="") | FINISHED | Q(stage_key=APPEALED.key))
    return [
        Task(one.stage.task, one.get_absolute_url(), _about(one), note="No time limit")
        for one in live.order_by("needed_by")
        if one.stage.waits_for is party and one.stage.limit is None
    ]


def _for_whole_case() -> QuerySet[Deadline]:
    return Deadline.objects.unmet().filter(organisation=None).select_related(*_RELATED)


def _operator(user: User) -> list[Task]:
    own, now = user.organisation_id, clock.now()
    asked = Deadline.objects.unmet().filter(organisation=own, due_at__gt=now)
    tasks = [
        Task(one.case.stage.task, one.case.respond_url, _about(one.case, shared=True), one)
        for one in asked.select_related(*_RELATED)
    ]
    with_right = Consultee.objects.filter(
        Q(round__revision=OuterRef("case__proposal__current")) | Q(round__revision=None),
        round__case=OuterRef("case"),
        organisation=own,
    ).exclude(standing=Consultee.Standing.DEEMED)
    # In the cycle, the Final Rules' own task stands for all of their proposals.
    decided = (
        _for_whole_case()
        .filter(Exists(with_right) | Q(case__organisation=own), limit_key="appeal", due_at__gt=now)
        .exclude(case__appeals__organisation=own)
        .exclude(case__procedure_key=CYCLE_PROPOSAL.key)
    )
    lost = Consultee.objects.filter(organisation=own, standing=Consultee.Standing.FORFEITED)
    decided = decided.exclude(case__in=lost.values("round__case"))
    tasks += [_step(one, "Read the decision, and appeal if you wish") for one in decided]
    answered = Filing.objects.filter(organisation=own, appeals_close_at__gt=now, case__appeals=None)
    answered = answered.filter(case__followers=None).exclude(case__stage_key=WITHDRAWN.key)
    tasks += [
        Task(
            "Read the answer, and appeal if you wish",
            one.case.get_absolute_url(),
            _about(one.case),
            by=one.appeals_close_at and one.appeals_close_at.date(),
        )
        for one in answered.select_related("case")
    ]
    tasks += _unlimited(Case.objects.filter(organisation=own), Party.PROPOSER)
    begun = _for_whole_case().filter(case__organisation=own)
    return tasks + [_step(one) for one in begun if one.case.stage.waits_for is Party.PROPOSER]


def _planner(user: User) -> list[Task]:
    mine = Case.objects.filter(route__planners=user)
    running = _for_whole_case().filter(case__in=mine)
    tasks = [_step(one) for one in running if one.case.stage.waits_for is Party.PLANNER]
    appeals = Appeal.objects.filter(Q(case__in=mine) | Q(edition__route__planners=user), ruling="")
    for appeal in appeals.select_related("case__proposal").distinct():
        about = _about(appeal.case) if appeal.case else str(appeal.edition)
        what = "Record the appeal's outcome"
        tasks.append(Task(what, appeal.outcome_url, about, note="When the panel rules"))
    inquiries = Investigation.objects.filter(decision__case__in=mine, reported_at=None)
    for one in inquiries.select_related("decision__case__proposal"):
        case = one.decision.case
        url = reverse("cases:findings", args=[case.proposal_id])
        tasks.append(
            Task("Record the investigation's findings", url, _about(case), by=one.report_by)
        )
    held = Meeting.objects.filter(
        route__planners=user, starts_at__lte=clock.now(), minutes=None, cancelled_because=""
    )
    tasks += [Task("Issue the minutes", one.get_absolute_url(), str(one)) for one in held]
    return tasks + _unlimited(mine, Party.PLANNER) + _unreached(mine)


def _unreached(cases: QuerySet[Case]) -> list[Task]:
    unreached = Consultee.objects.filter(
        Q(round__revision=F("round__case__proposal__current"))
        | Q(round__filing__isnull=False, deadline__limit_key="respond"),
        round__case__in=cases.filter(decision=None).exclude(stage_key=WITHDRAWN.key),
        standing=Consultee.Standing.UNNOTIFIED,
    )
    return [
        Task(
            f"Notify {one} again: its notice never left",
            one.round.case.url_for("add"),
            _about(one.round.case),
            by=clock.today(),
        )
        for one in unreached.select_related("organisation", "round__case__proposal")
        if any(one.round.case.stage in s.during for s in one.round.case.procedure.steps_for("add"))
    ]


def _admin(user: User) -> list[Task]:
    tasks = [*_admin_steps(), *_publishing(), *_unowned_work()]
    if problems := health.check().problems:
        url = reverse("status:page")
        tasks.append(Task("Check the service’s status", url, problems[0], by=clock.today()))
    for cycle, by in calendars.due():
        url = reverse("access:calendar", args=[cycle.timetable_id])
        tasks.append(Task("Issue the calendar of Timetable Weeks", url, str(cycle), by=by))
    return tasks


def _unowned_work() -> list[Task]:
    """Only a route's planners can take its cases, drafts and forum actions forward."""
    route, manager = OuterRef("pk"), Organisation.Kind.INFRASTRUCTURE
    cases = Case.objects.filter(route=route).exclude(FINISHED)
    own_drafts = Revision.objects.filter(
        proposal__route=route,
        proposal__organisation__kind=manager,
        proposal__discarded=False,
        submitted_at=None,
    )
    meetings = Meeting.objects.filter(route=route, minutes=None, cancelled_because="")
    own_actions = Action.objects.filter(meeting__route=route, owner__kind=manager, done_at=None)
    has_work = Exists(cases) | Exists(own_drafts) | Exists(meetings) | Exists(own_actions)
    return [
        Task(
            f"Give {one} a planner",
            reverse("rulebook:manage_route", args=[one.pk]),
            "It has open work, and no active planner to do it.",
            by=clock.today(),
        )
        for one in routes.without_a_planner().filter(has_work)
    ]


def _admin_steps() -> Iterator[Task]:
    stages = {
        s.key for one in PROCEDURES.values() for s in one.stages if s.waits_for is Party.ADMIN
    }
    theirs = Q(case__stage_key__in=[*stages, CONSIDERING.key]) | Q(expired=True)
    for deadline in _for_whole_case().filter(theirs):
        stage = deadline.case.stage
        if stage == DRAFTING:
            yield replace(_step(deadline), url=reverse("cycles:draft", args=[deadline.case_id]))
        elif stage.waits_for is Party.ADMIN:
            yield _step(deadline)
        elif stage == CONSIDERING:
            url = reverse("cycles:final", args=[deadline.case_id])
            yield replace(_step(deadline, "Issue the Final Rules"), url=url)
        elif stage.waits_for is Party.PLANNER and deadline.expired:
            yield _step(deadline, f"Chase the planners: {wording.uncapfirst(stage.task)}")


def _publishing() -> Iterator[Task]:
    revisions = Case.objects.filter(procedure_key=ROUTE_CYCLE.key).values_list("route", "timetable")
    queues = pending.queues()
    for edition in in_force.misdated():
        url = reverse("publishing:correct_date", args=edition.address)
        about = "It starts outside its timetable, or before an earlier version"
        yield Task(f"Correct the date of {edition}", url, about)
    for book in pending.books(queues[: pending.AT_ONCE]):
        if book.base:
            planned = min(item.change.revision.planned_date or date.max for item in book.items)
            if any(item.wish.carry for item in book.items):  # planned for an earlier timetable
                planned = max(planned, timetables.of(book.timetable.order).first_day)
            about = f"{wording.count(len(book.items), 'change')} for {book.timetable}"
            url = reverse("publishing:prepare", args=[book.base.pk])
            yield Task(f"Publish the next {book.route} edition", url, about, by=planned)
        elif book.has_ended:
            if not all(item.wish.carry or item.earlier for item in book.items):
                what = f"Chase the planners: {book.route} changes missed {book.timetable}"
                yield Task(what, reverse("publishing:waiting"))
        elif (book.route.pk, book.timetable.pk) not in revisions:
            what = f"Give {book.route} a book for {book.timetable}: decided changes wait for it"
            yield Task(what, reverse("publishing:waiting"))
    if later := queues[pending.AT_ONCE :]:
        url = f"{reverse('publishing:waiting')}?page=2"
        yield Task("See what else waits to be published", url, by=later[0].planned)


def _forum_actions(user: User) -> list[Task]:
    return [
        Task(
            "Do a forum action",
            reverse("forums:close_action", args=[one.pk]),
            one.text,
            by=one.due_on,
        )
        for one in open_actions(user)
    ]
