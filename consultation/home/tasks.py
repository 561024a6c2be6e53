"""The tasks that the home page lists for an operator, a planner or an admin."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.urls import reverse

from consultation.access import calendars
from consultation.cases.dates import in_force, timetables
from consultation.cases.models import Appeal, Case, Consultee, Deadline, Filing, Investigation
from consultation.cases.models.case import FINISHED, CaseQuerySet
from consultation.forums.models import Action, Meeting
from consultation.forums.services import open_actions
from consultation.procedures import PROCEDURES
from consultation.procedures.cycle import CONSIDERING, DRAFTING
from consultation.procedures.table import APPEALED, WITHDRAWN, Party
from consultation.publishing import pending
from proposals.models import Revision
from rulebook import routes
from tprflow import clock, wording
from tprflow.accounts.models import Organisation, User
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
    def sort_key(self) -> tuple[date, bool]:
        if self.deadline:
            return (self.deadline.due_at.date(), False)
        return (self.by or date.max, True)


def for_person(user: User) -> list[Task]:
    if user.is_operator:
        tasks = _operator_tasks(user)
    else:
        tasks = _planner_tasks(user) if user.is_planner else _admin_tasks()
    for action in open_actions(user):
        url = reverse("forums:close_action", args=[action.pk])
        tasks.append(Task("Do a forum action", url, action.text, by=action.due_on))
    return sorted(tasks, key=lambda task: task.sort_key)


def drafts(user: User) -> QuerySet[Revision]:
    """The drafts that can still be submitted, which excludes any of a decided proposal."""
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
    """The last deadline of each of a planner's cases that is waiting for operators."""
    if not user.is_planner:
        return []
    running = Deadline.objects.running().filter(case__route__planners=user)
    # A route cycle's deadline stands for those that it gives all of its proposals.
    running = running.exclude(case__in=Case.objects.cycle_proposals(), organisation=None)
    last_by_case = dict(running.values_list("case", "pk"))
    last = Deadline.objects.filter(pk__in=last_by_case.values()).select_related(*_RELATED)
    return [one for one in last if one.case.stage.waits_for in (Party.OPERATOR, Party.PROPOSER)]


def _task_for(deadline: Deadline, what: str = "") -> Task:
    case = deadline.case
    return Task(what or case.stage.task, case.get_absolute_url(), case.kind.description(), deadline)


def _without_deadline(cases: CaseQuerySet, party: Party) -> list[Task]:
    """The party's steps that have no deadline. Appeals are listed separately."""
    live = cases.requests().exclude(FINISHED | Q(stage_key=APPEALED.key))
    return [
        Task(one.stage.task, one.get_absolute_url(), one.kind.description(), note="No time limit")
        for one in live.order_by("needed_by")
        if one.stage.waits_for is party and one.stage.limit is None
    ]


def _case_deadlines() -> QuerySet[Deadline]:
    """The unmet deadlines that apply to a whole case and not to one operator."""
    return Deadline.objects.unmet().filter(organisation=None).select_related(*_RELATED)


def _operator_tasks(user: User) -> list[Task]:
    own, now = user.organisation_id, clock.now()
    asked = Deadline.objects.unmet().filter(organisation=own, due_at__gt=now)
    tasks = [
        Task(one.case.stage.task, one.case.respond_url, one.case.kind.description(shared=True), one)
        for one in asked.select_related(*_RELATED)
    ]
    with_right = Consultee.objects.filter(
        Q(round__revision=OuterRef("case__proposal__current")) | Q(round__revision=None),
        round__case=OuterRef("case"),
        organisation=own,
    ).exclude(standing=Consultee.Standing.DEEMED)
    # In the cycle, the Final Rules' own task stands for all of their proposals.
    decided = (
        _case_deadlines()
        .filter(Exists(with_right) | Q(case__organisation=own), limit_key="appeal", due_at__gt=now)
        .exclude(case__appeals__organisation=own)
        .exclude(case__in=Case.objects.cycle_proposals())
    )
    lost = Consultee.objects.filter(organisation=own, standing=Consultee.Standing.FORFEITED)
    decided = decided.exclude(case__in=lost.values("round__case"))
    tasks += [_task_for(one, "Read the decision, and appeal if you wish") for one in decided]
    answered = Filing.objects.filter(organisation=own, appeals_close_at__gt=now, case__appeals=None)
    answered = answered.filter(case__followers=None).exclude(case__stage_key=WITHDRAWN.key)
    for filing in answered.select_related("case"):
        what, case = "Read the answer, and appeal if you wish", filing.case
        by = filing.appeals_close_at and filing.appeals_close_at.date()
        tasks.append(Task(what, case.get_absolute_url(), case.kind.description(), by=by))
    tasks += _without_deadline(Case.objects.filter(organisation=own), Party.PROPOSER)
    begun = _case_deadlines().filter(case__organisation=own)
    return tasks + [_task_for(one) for one in begun if one.case.stage.waits_for is Party.PROPOSER]


def _planner_tasks(user: User) -> list[Task]:
    mine = Case.objects.filter(route__planners=user)
    running = _case_deadlines().filter(case__in=mine)
    tasks = [_task_for(one) for one in running if one.case.stage.waits_for is Party.PLANNER]
    appeals = Appeal.objects.filter(Q(case__in=mine) | Q(edition__route__planners=user), ruling="")
    for appeal in appeals.select_related("case__proposal").distinct():
        about = appeal.case.kind.description() if appeal.case else str(appeal.edition)
        what = "Record the appeal's outcome"
        tasks.append(Task(what, appeal.outcome_url, about, note="When the panel rules"))
    investigations = Investigation.objects.filter(decision__case__in=mine, reported_at=None)
    for one in investigations.select_related("decision__case__proposal"):
        case = one.decision.case
        url = reverse("cases:findings", args=[case.proposal_id])
        tasks.append(
            Task(
                "Record the investigation's findings",
                url,
                case.kind.description(),
                by=one.report_by,
            )
        )
    held = Meeting.objects.filter(
        route__planners=user, starts_at__lte=clock.now(), minutes=None, cancelled_because=""
    )
    tasks += [Task("Issue the minutes", one.get_absolute_url(), str(one)) for one in held]
    return [*tasks, *_without_deadline(mine, Party.PLANNER), *_unsent_notices(mine)]


def _unsent_notices(cases: QuerySet[Case]) -> Iterator[Task]:
    unreached = Consultee.objects.filter(
        Q(round__revision=F("round__case__proposal__current"))
        | Q(round__filing__isnull=False, deadline__limit_key="respond"),
        round__case__in=cases.filter(decision=None).exclude(stage_key=WITHDRAWN.key),
        standing=Consultee.Standing.UNNOTIFIED,
    )
    for one in unreached.select_related("organisation", "round__case__proposal"):
        case, what = one.round.case, f"Notify {one} again: its notice never left"
        if any(case.stage in step.during for step in case.procedure.steps_for("add")):
            yield Task(what, case.url_for("add"), case.kind.description(), by=clock.today())


def _admin_tasks() -> list[Task]:
    tasks = [*_admin_steps(), *_publishing_tasks(), *_unowned_work()]
    if problems := health.check().problems:
        url = reverse("status:page")
        tasks.append(Task("Check the service’s status", url, problems[0], by=clock.today()))
    for cycle, by in calendars.due():
        url = reverse("access:calendar", args=[cycle.timetable_id])
        tasks.append(Task("Issue the calendar of Timetable Weeks", url, str(cycle), by=by))
    return tasks


def _unowned_work() -> Iterator[Task]:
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
    about = "It has open work, and no active planner to do it."
    for one in routes.without_a_planner().filter(has_work):
        url = reverse("rulebook:manage_route", args=[one.pk])
        yield Task(f"Give {one} a planner", url, about, by=clock.today())


def _admin_steps() -> Iterator[Task]:
    stages = {
        s.key for one in PROCEDURES.values() for s in one.stages if s.waits_for is Party.ADMIN
    }
    theirs = Q(case__stage_key__in=[*stages, CONSIDERING.key]) | Q(expired=True)
    for deadline in _case_deadlines().filter(theirs):
        stage = deadline.case.stage
        if stage == DRAFTING:
            yield replace(_task_for(deadline), url=reverse("cycles:draft", args=[deadline.case_id]))
        elif stage.waits_for is Party.ADMIN:
            yield _task_for(deadline)
        elif stage == CONSIDERING:
            url = reverse("cycles:final", args=[deadline.case_id])
            yield replace(_task_for(deadline, "Issue the Final Rules"), url=url)
        elif stage.waits_for is Party.PLANNER and deadline.expired:
            yield _task_for(deadline, f"Chase the planners: {wording.uncapfirst(stage.task)}")


def _publishing_tasks() -> Iterator[Task]:
    route_cycles = Case.objects.route_cycles().values_list("route", "timetable")
    backlogs = pending.backlogs()
    for edition in in_force.misdated():
        url = reverse("publishing:correct_date", args=edition.address)
        about = "It starts outside its timetable, or before an earlier version"
        yield Task(f"Correct the date of {edition}", url, about)
    for book in pending.next_editions(backlogs[: pending.AT_ONCE]):
        if book.base:
            planned = min(item.change.revision.planned_date or date.max for item in book.plan)
            if any(item.pending.carry for item in book.plan):  # planned for an earlier timetable
                planned = max(planned, timetables.span_of(book.timetable.order).first_day)
            about = f"{wording.count(book.change_count, 'change')} for {book.timetable}"
            url = reverse("publishing:prepare", args=[book.base.pk])
            yield Task(f"Publish the next {book.route} edition", url, about, by=planned)
        elif book.has_ended:
            if not all(item.pending.carry or item.earlier for item in book.plan):
                what = f"Chase the planners: {book.route} changes missed {book.timetable}"
                yield Task(what, reverse("publishing:waiting"))
        elif (book.route.pk, book.timetable.pk) not in route_cycles:
            what = f"Give {book.route} a book for {book.timetable}: decided changes wait for it"
            yield Task(what, reverse("publishing:waiting"))
    if later := backlogs[pending.AT_ONCE :]:
        url = f"{reverse('publishing:waiting')}?page=2"
        yield Task("See what else waits to be published", url, by=later[0].planned)
