"""Acknowledging a proposal, notifying operators (3.4.4, 3.4.5), and moving their deadline."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet

from consultation.calendar.working_days import Calendar
from consultation.cases.dates import days, in_force
from consultation.cases.models import Case, Consultee, Deadline, Round
from consultation.cases.workflow import actions, deadlines, parties, rounds, steps
from consultation.procedures import AFTER_FINAL_RULES
from consultation.procedures.change import APPEAL, DECIDE, RECEIVED, RESPOND
from consultation.procedures.table import Limit, Procedure
from proposals import locations, revisions
from proposals.models import Proposal, Revision
from rulebook import editions
from tprflow import clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import record
from tprflow.errors import Refused, require
from tprflow.mail.models import Message

LONGEST_PERIOD = 60  # working days; anything longer is taken to be a slip


@dataclass(frozen=True)
class Notice:
    """What a planner says in a notice. `shortened` is days by limit, and needs an `emergency`."""

    operators: Sequence[Organisation]
    supported: bool | None = None
    comments: str = ""
    shortened: Mapping[str, int] = field(default_factory=dict)
    emergency: str = ""
    omission: str = ""  # why an operator whose trains run there is left out
    procedure: Procedure | None = None  # one of `procedures_for` the case, if not its own
    period: int | None = None  # working days to respond, where the planner sets them


def procedures_for(case: Case) -> list[Procedure]:
    """The procedures that a notice can be given under. The first notice settles the choice."""
    if case.procedure not in AFTER_FINAL_RULES or (case.pk and case.rounds.exists()):
        return [case.procedure]
    running_on = in_force.outrun_books(case.timetable)
    book = editions.latest(case.route, case.timetable) or running_on.get(case.route_id)
    return AFTER_FINAL_RULES if book and not book.is_draft else [case.procedure]


def suggested(proposal: Proposal) -> list[Organisation]:
    """Operators whose trains run there, plus those consulted last time or else the route's own."""
    last = Round.objects.filter(case__proposal=proposal).last()
    usual = (
        last.consultees.values("organisation") if last else proposal.route.operators.values("pk")
    )
    running = [one.pk for one in _running(proposal.draft or proposal.current)]
    operators = Organisation.operators().exclude(pk=proposal.organisation_id)
    return list(operators.filter(Q(pk__in=usual) | Q(pk__in=running)))


def term_for(case: Case) -> deadlines.Term:
    """The time to respond to a notice sent now. The case need not be saved yet."""
    limit = _limit(case)
    is_revised = limit == RESPOND and limit.key not in case.shortened and case.kind.is_revised()
    return deadlines.term(case, limit, days_allowed=settings.REVISION_DAYS if is_revised else None)


@transaction.atomic
def acknowledge(actor: User, case: Case) -> None:
    actions.begin(actor, case, "acknowledge")
    steps.take(actor, case, "acknowledge")
    record(actor, "case.acknowledged", case.subject, "Acknowledged receipt (3.4.4.3).")
    deadline = case.deadlines.running().get()
    parties.tell(parties.proposer(case), "acknowledged", case, deadline=deadline)


@transaction.atomic
def notify(actor: User, case: Case, notice: Notice, *, seen: str | None = None) -> Round:
    actions.begin(actor, case, "notify", seen=seen)
    if rounds.live(case):
        raise Refused(f"Operators have been notified of this revision of {case} already.")
    procedure = notice.procedure or case.procedure
    _check(case, notice)
    _check_periods(case, procedure, notice)
    omitted = _omitted(case, notice)
    if case.stage == RECEIVED:
        acknowledge(actor, case)
    is_switched = procedure != case.procedure
    case.procedure_key = procedure.key
    case.shortened = {RESPOND.key: notice.period} if notice.period else dict(notice.shortened)
    term = term_for(case)
    steps.take(actor, case, "notify", met=True)
    round = Round.objects.create(
        case=case,
        revision=revisions.share(actor, case.proposed),
        sent_by=actor,
        sent_at=clock.now(),
        supported=notice.supported if parties.proposer(case) else None,
        comments=notice.comments,
        omission=f"{wording.listing(omitted)}: {notice.omission}" if omitted else "",
        emergency=notice.emergency if notice.shortened else "",
    )
    if is_switched:
        record(actor, "case.procedure", case.subject, f"Chose the procedure: {procedure.title}.")
    deadline = consult(actor, case, round, notice.operators, term)
    parties.tell(parties.proposer(case), "notice", case, round=round, deadline=deadline)
    included = [*notice.operators, *parties.proposer(case)]
    parties.tell([one for one in parties.notified(case) if one not in included], "left_out", case)
    if round.omission:
        summary = f"Left out, although its trains run there. {round.omission}"
        record(actor, "round.omitted", case.subject, summary)
    if round.emergency:
        limits = wording.listing(f"{key} in {n}" for key, n in notice.shortened.items())
        summary = (
            f"Shortened the periods in an emergency ({limits} working days): {round.emergency}"
        )
        record(actor, "deadline.shortened", case.subject, summary)
    return round


@transaction.atomic
def add_operators(actor: User, case: Case, operators: Sequence[Organisation]) -> Deadline:
    """Notify more operators. Each gets its own full period, and the decision waits for it."""
    actions.begin(actor, case, "add")
    if not operators:
        raise Refused("Choose at least one operator.", field="operators")
    if told := [one for one in operators if one not in addable(case)]:
        raise Refused(f"{wording.listing(told)} cannot be notified again.", field="operators")
    round = rounds.live(case)
    assert round
    steps.take(actor, case, "add")
    for unheard_of in case.deadlines.running().filter(organisation__in=operators):
        deadlines.end(actor, unheard_of, at=clock.now())
    return consult(actor, case, round, operators, term_for(case))


def addable(case: Case) -> list[Organisation]:
    """Operators not yet notified, and those whose notice never left and is not going to."""
    told = Consultee.objects.filter(round=rounds.live(case))
    sent = Message.objects.waiting() | Message.objects.delivered()
    unsent = Q(standing=Consultee.Standing.AWAITED) & ~Q(notices__in=sent)
    unreached = told.filter(Q(standing=Consultee.Standing.UNNOTIFIED) | unsent)
    reached = told.exclude(pk__in=unreached).values("organisation")
    others = Organisation.operators().exclude(pk=case.organisation_id)
    return list(others.exclude(pk__in=reached))


def shortened_in(answers: Mapping[str, Any]) -> dict[str, int]:
    """The working days, by limit, that answers such as `respond_days` give."""
    given = {limit.key: answers.get(f"{limit.key}_days") for limit in (RESPOND, DECIDE, APPEAL)}
    return {key: length for key, length in given.items() if length is not None}


def check_emergency(case: Case, shortened: Mapping[str, int], emergency: str) -> None:
    for key, length in shortened.items():
        if not 1 <= length < (usual := case.procedure.limit(key).days):
            message = f"A shortened period to {key} is from 1 to {usual - 1} working days."
            raise Refused(message, field=f"{key}_days")
    if shortened:
        require(emergency, "Say what the emergency is (3.4.3).", field="emergency")
    elif emergency:
        raise Refused("Say which periods the emergency shortens.", field="respond_days")


def consult(
    actor: User, case: Case, round: Round, operators: Sequence[Organisation], term: deadlines.Term
) -> Deadline:
    """Give each operator its deadline and send it the notice. The caller has taken the step."""
    reason = round.emergency if RESPOND.key in case.shortened else ""
    for organisation in operators:
        deadline = deadlines.set_for(
            actor, case, _limit(case), term, organisation=organisation, reason=reason
        )
        consultee, _ = Consultee.objects.update_or_create(
            round=round,
            organisation=organisation,
            defaults={"deadline": deadline, "standing": Consultee.Standing.AWAITED},
        )
        context: dict[str, Any] = {"round": round, "deadline": deadline, "consultee": consultee}
        sent = parties.tell([organisation], case.kind.notice_template, case, **context)
        consultee.notices.add(*sent)
    summary = (
        f"Opened the consultation on “{round.revision or case}”. {on_its_way(operators, deadline)}"
    )
    record(actor, "round.notified", case.subject, summary, due=deadline.due_at)
    return deadline


def on_its_way(operators: Sequence[Organisation], due: Deadline | None) -> str:
    """Say who has been sent a notice, and who could not be."""
    reached = wording.listing(reachable(operators))
    sent = f"Notice is on its way to {reached}, to respond by {due}." if reached else ""
    return f"{sent} {unreachable_warning(operators)}".strip()


def reachable(operators: Sequence[Organisation]) -> list[Organisation]:
    """The operators that have a mailbox or an active account."""
    people = User.objects.filter(organisation__in=operators, is_active=True)
    staffed = set(people.values_list("organisation", flat=True))
    return [one for one in operators if one.mailbox or one.pk in staffed]


def unreachable_warning(operators: Sequence[Organisation]) -> str:
    reached = reachable(operators)
    if missed := wording.listing(one for one in operators if one not in reached):
        return f"Nothing can be sent to {missed}, for lack of an active account or a mailbox."
    return ""


def movable_deadlines(case: Case) -> QuerySet[Deadline]:
    running = case.deadlines.running().filter(organisation__isnull=False, due_at__gt=clock.now())
    return running.select_related("organisation")


@transaction.atomic
def move_deadline(
    actor: User,
    case: Case,
    *,
    operators: Sequence[Organisation],
    day: date,
    reason: str,
    emergency: bool = False,
) -> None:
    actions.begin(actor, case, "move")
    reason = require(reason, "Say why the date is changing.", field="reason")
    moving = list(movable_deadlines(case).filter(organisation__in=operators))
    if not operators or len(moving) != len(operators):
        raise Refused("Choose operators whose time to respond is still running.", field="operators")
    calendar = days.calendar()
    _check_new_day(calendar, moving, day, emergency)
    for deadline in moving:
        was, count = deadline.due_at, calendar.until(deadline.counted_from, day)
        if count.due == was:
            continue
        verb = "Extended" if count.due > was else "Shortened"
        if count.due < was:
            deadline.clause = deadlines.shortened_clause(case, deadline.limit)
            deadline.set_at = clock.now()
        deadlines.move(actor, deadline, deadlines.Term(count), reason)
        summary = (
            f"{verb} the time for {deadline.organisation} to respond, from {wording.when(was)} "
            f"to {deadline}: {reason}"
        )
        record(actor, f"deadline.{verb.lower()}", case.subject, summary, was=was, due=count.due)
        told = parties.tell([deadline.consultee.organisation], "moved", case, deadline=deadline)
        if count.due < was:  # nobody is deemed on an earlier date unless word of it has left
            deadline.consultee.notices.add(*told)
    steps.take(actor, case, "move")


def _running(revision: Revision | None) -> list[Organisation]:
    reach = locations.reach(revision) if revision else None
    return [one.organisation for one in reach.suggestion.operators] if reach else []


def _limit(case: Case) -> Limit:
    """The limit for responses. A procedure with several rounds has one for each."""
    running = case.stage.limit
    is_round = running is not None and running.silence.is_per_operator
    return running if running and is_round else case.procedure.limit(RESPOND.key)


def _check(case: Case, notice: Notice) -> None:
    proposer = case.proposed.organisation
    if not notice.operators:
        raise Refused("Choose at least one operator to notify.", field="operators")
    if any(one == proposer or not one.is_operator for one in notice.operators):
        raise Refused("A notice goes to operators other than the proposer.", field="operators")
    if proposer.is_operator:
        if notice.supported is None:
            raise Refused("Say whether the proposal is supported (3.4.4.5).", field="supported")
        require(notice.comments, "Give your comments on the proposal (3.4.4.5).", field="comments")


def _check_periods(case: Case, procedure: Procedure, notice: Notice) -> None:
    if procedure not in procedures_for(case):
        raise Refused(
            "The procedure can be chosen only at a proposal's first notice, and only once its "
            "timetable has Final Rules.",
            field="procedure",
        )
    if notice.period is not None and not procedure.has_chosen_period:
        message = "The time to respond can be set only when revising the Final Rules (D2.2.7)."
        raise Refused(message, field="period_days")
    if notice.period is not None and not 1 <= notice.period <= LONGEST_PERIOD:
        message = f"The time to respond is from 1 to {LONGEST_PERIOD} working days."
        raise Refused(message, field="period_days")
    if (notice.shortened or notice.emergency) and not procedure.has_emergencies:
        raise Refused(
            "Only the change procedure can be shortened in an emergency.", field="emergency"
        )
    check_emergency(case, notice.shortened, notice.emergency)


def _omitted(case: Case, notice: Notice) -> list[Organisation]:
    told = [*notice.operators, case.organisation]
    omitted = [one for one in _running(case.proposed.current) if one not in told]
    if omitted:
        message = f"Trains of {wording.listing(omitted)} run there. Notify them, or say why not."
        require(notice.omission, message, field="omission")
    return omitted


def _check_new_day(calendar: Calendar, moving: list[Deadline], day: date, emergency: bool) -> None:
    due = calendar.end_of(day)
    if not calendar.is_working(day):
        raise Refused(f"{wording.day(day)} is not a working day.", field="day")
    if day <= calendar.received_on(clock.now()) and any(due <= one.due_at for one in moving):
        raise Refused("Leave at least one working day after they hear of it.", field="day")
    if all(due == one.due_at for one in moving):
        raise Refused("That is the date already.", field="day")
    if any(due < one.due_at for one in moving) and not emergency:
        raise Refused("Only an emergency can bring the date forward (3.4.3).", field="emergency")
    if any(due > one.due_at for one in moving) and not settings.ALLOW_EXTENSION:
        raise Refused("On this installation the time to respond cannot be extended.", field="day")
