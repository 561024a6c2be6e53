"""Each role's tasks, soonest first."""

from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.urls import reverse

from consultation.cases.models import Appeal, Case, Consultee, Deadline, Investigation
from consultation.procedures.change import APPEAL, DECIDE, NOTIFY, RESPOND
from consultation.publishing import pending
from proposals.models import Revision
from rulebook.models import Edition, Route
from tprflow import clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.jobs import queue

_RELATED = ("case__proposal__current", "case__proposal__shared")


@dataclass(frozen=True)
class Task:
    what: str
    url: str
    about: str = ""
    deadline: Deadline | None = None
    by: date | None = None  # a date that is not a limit in the rules
    note: str = ""

    @property
    def order(self) -> tuple[date, float]:
        due: datetime | None = self.deadline.due_at if self.deadline else None
        return (due.date(), due.timestamp()) if due else (self.by or date.max, float("inf"))


def for_person(user: User) -> list[Task]:
    finder = _operator if user.is_operator else _planner if user.is_planner else _admin
    return sorted(finder(user), key=lambda task: task.order)


def drafts(user: User) -> QuerySet[Revision]:
    own = Revision.objects.filter(
        submitted_at=None, proposal__organisation=user.organisation_id, proposal__discarded=False
    )
    if not user.is_operator:
        own = own.filter(proposal__route__planners=user)
    return own.select_related("proposal__route", "proposal__timetable").order_by("-pk")


def watched(user: User) -> list[Deadline]:
    """For a planner: the last deadline of each case that is with the operators."""
    theirs = Deadline.objects.running().filter(
        case__route__planners=user, limit_key__in=[RESPOND.key, APPEAL.key]
    )
    last = {deadline.case_id: deadline for deadline in theirs.select_related(*_RELATED)}
    return sorted(last.values(), key=lambda deadline: deadline.due_at)


def _about(case: Case, *, shared: bool = False) -> str:
    return f"{case}: {case.proposal.shared if shared else case.proposal.current}"


def _operator(user: User) -> list[Task]:
    own = user.organisation_id
    running = Deadline.objects.unmet().filter(due_at__gt=clock.now()).select_related(*_RELATED)
    tasks = [
        Task(
            "Respond",
            reverse("cases:respond", args=[one.case.proposal_id]),
            _about(one.case, shared=True),
            one,
        )
        for one in running.filter(organisation=own)
    ]
    with_right = Consultee.objects.filter(
        round__revision=OuterRef("case__proposal__current"), organisation=own
    ).exclude(standing=Consultee.Standing.DEEMED)
    decided = running.filter(
        Exists(with_right) | Q(case__proposal__organisation=own), limit_key=APPEAL.key
    ).exclude(case__decision__appeals__organisation=own)
    what = "Read the decision, and appeal if you wish"
    return tasks + [
        Task(what, one.case.get_absolute_url(), _about(one.case), one) for one in decided
    ]


def _planner(user: User) -> list[Task]:
    mine = Case.objects.filter(route__planners=user)
    deadlines = _planners_deadlines().filter(case__in=mine)
    tasks = [
        Task(d.case.stage.task, d.case.get_absolute_url(), _about(d.case), d) for d in deadlines
    ]
    for appeal in Appeal.objects.filter(decision__case__in=mine, ruling="").select_related(
        "organisation", "decision__case__proposal__current"
    ):
        case = appeal.decision.case
        url = reverse("cases:determine", args=[case.proposal_id, appeal.pk])
        tasks.append(
            Task("Record the appeal's outcome", url, _about(case), note="When the panel rules")
        )
    for one in Investigation.objects.filter(
        decision__case__in=mine, reported_at=None
    ).select_related("decision__case__proposal__current"):
        url = reverse("cases:findings", args=[one.decision.case.proposal_id])
        tasks.append(
            Task(
                "Record the investigation's findings",
                url,
                _about(one.decision.case),
                by=one.report_by,
            )
        )
    unreached = Consultee.objects.filter(
        round__case__in=mine.filter(decision=None).exclude(stage_key="withdrawn"),
        round__revision=F("round__case__proposal__current"),
        standing=Consultee.Standing.UNNOTIFIED,
    ).select_related("organisation", "round__case__proposal__current")
    for consultee in unreached:
        case = consultee.round.case
        url = reverse("cases:add", args=[case.proposal_id])
        what = f"Notify {consultee} again: its notice never left"
        tasks.append(Task(what, url, _about(case), by=clock.today()))
    return tasks


def _admin(user: User) -> list[Task]:
    overdue = _planners_deadlines().filter(due_at__lte=clock.now())
    tasks = [
        Task(
            f"Chase the planners: {d.case.stage.task.lower()}",
            d.case.get_absolute_url(),
            _about(d.case),
            d,
        )
        for d in overdue
    ]
    for route, timetable, base, items in pending.books():
        url = (
            reverse("publishing:prepare", args=[base.pk]) if base else reverse("publishing:waiting")
        )
        planned = min(item.outcome.change.revision.planned_date or date.max for item in items)
        about = f"{wording.count(len(items), 'decided change')} for {timetable}"
        tasks.append(Task(f"Publish the next {route} edition", url, about, by=planned))
    if failing := queue.in_trouble().count():
        about = f"{wording.count(failing, 'message or job', 'messages or jobs')} failing"
        tasks.append(Task("Check the outbox", reverse("console:outbox"), about, by=clock.today()))
    return tasks + _setting_up()


def _planners_deadlines() -> QuerySet[Deadline]:
    theirs = Deadline.objects.unmet().filter(limit_key__in=[NOTIFY.key, DECIDE.key])
    return theirs.select_related(*_RELATED)


def _setting_up() -> list[Task]:
    tasks = []
    if not Organisation.operators().exists():
        tasks.append(Task("Add the train operators", reverse("console:organisation")))
    if not User.objects.people().exclude(role="admin").exists():
        tasks.append(Task("Invite planners and operators", reverse("console:invite")))
    if not Edition.objects.exists():
        tasks.append(Task("Import a rule book", reverse("rulebook:upload")))
    for route in Route.objects.filter(Q(planners=None) | Q(operators=None)).distinct():
        url = reverse("rulebook:manage_route", args=[route.pk])
        tasks.append(Task(f"Give {route} its planners and operators", url))
    return tasks
