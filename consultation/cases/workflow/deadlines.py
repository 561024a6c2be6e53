"""Setting, moving and ending deadlines, with the jobs that act on them."""

from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import product

from django.conf import settings
from simple_history.utils import bulk_update_with_history

from consultation.calendar.working_days import Calendar, Count
from consultation.cases.dates import days
from consultation.cases.models import Case, Deadline, Milestone
from consultation.procedures.table import Limit, Silence
from tprflow import arrival, clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import record
from tprflow.jobs import queue
from tprflow.wording import LONDON

REMINDER_TIME = time(9)


@dataclass(frozen=True)
class Term:
    """When a limit ends, and the milestone or other date that fixes it, if one does."""

    count: Count
    milestone: Milestone | None = None
    fixed_by: str = ""


def term(
    case: Case,
    limit: Limit,
    *,
    days_allowed: int | None = None,
    after: datetime | None = None,
    sent: datetime | None = None,
) -> Term:
    """Count from what was `sent` (by default, now), or from a period that ended at `after`.

    A shortened limit ignores milestones.
    """
    calendar, now = days.calendar(), sent or clock.now()
    if fixed := case.fixed(limit):
        dated = on_date(*fixed)
        if not limit.silence.is_per_operator or dated.count.due >= calendar.from_notice(now, 1).due:
            return dated
    if limit.milestones and limit.key not in case.shortened:
        known = Milestone.objects.filter(
            cycle__timetable=case.timetable_id, key__in=limit.milestones
        )
        # Where days are the fallback, a milestone must leave a working day to respond in.
        usable = known.filter(at__gte=calendar.from_notice(now, 1).due) if limit.days else known
        if milestone := usable.first():
            return at_milestone(milestone, limit, now)
    length = case.days_for(limit) if days_allowed is None else days_allowed
    if after:
        return Term(calendar.from_day(after.astimezone(LONDON).date(), length))
    return Term(calendar.from_notice(now, length))


def on_date(day: date, fixed_by: str) -> Term:
    return Term(Count(clock.today(), 0, days.calendar().end_of(day), {}), fixed_by=fixed_by)


def least_days(limit: Limit) -> int:
    return int(getattr(settings, limit.least_days_setting)) if limit.least_days_setting else 0


def at_milestone(milestone: Milestone, limit: Limit, began: datetime) -> Term:
    """A period that began late runs past its milestone, if its limit has a least length."""
    if length := least_days(limit):
        count = days.calendar().from_notice(began, length)
        if count.due > milestone.at:
            return Term(count)
    return Term(Count(clock.today(), 0, milestone.at, {}), milestone)


def set_for(
    actor: User,
    case: Case,
    limit: Limit,
    term: Term,
    *,
    organisation: Organisation | None = None,
    reason: str = "",
) -> Deadline:
    shortened = limit.key in case.shortened
    deadline = Deadline(
        case=case,
        limit_key=limit.key,
        organisation=organisation,
        clause=shortened_clause(case, limit) if shortened else limit.clause,
        set_at=clock.now(),
    )
    move(actor, deadline, term, reason or (term.milestone.reason if term.milestone else ""))
    return deadline


def shortened_clause(case: Case, limit: Limit) -> str:
    return " and ".join(dict.fromkeys([limit.clause, case.procedure.shortening_clause]))


def start(actor: User, case: Case, limit: Limit, *, after: datetime | None) -> Deadline:
    """Set a limit for the whole case. If it was paused, it resumes with the time that was left."""
    held = paused(case)
    if held is None or held.days_left is None or held.limit_key != limit.key:
        sent = arrival.instant() if actor.is_operator else None
        return set_for(actor, case, limit, term(case, limit, after=after, sent=sent))
    calendar, left = days.calendar(), wording.count(held.days_left, "working day")
    count = calendar.resumed(clock.now(), held.days_left)
    deadline = set_for(actor, case, limit, Term(count), reason=f"It resumed with {left} left.")
    summary = f"The response period resumed with {left} left. It ends at {deadline}."
    record(actor, "deadline.resumed", case.subject, summary, due=deadline.due_at)
    return deadline


def pause(actor: User, deadline: Deadline) -> None:
    calendar, now = days.calendar(), clock.now()
    deadline.days_left = min(calendar.days_between(now, deadline.due_at), deadline.days)
    end(actor, deadline, at=now)
    left = wording.count(deadline.days_left, "working day")
    summary = f"The response period is paused, with {left} left."
    record(actor, "deadline.paused", deadline.case.subject, summary)


def paused(case: Case) -> Deadline | None:
    """The deadline that was last paused, unless its period has resumed since."""
    held = case.deadlines.exclude(days_left=None).order_by("pk").last()
    if held and case.deadlines.filter(limit_key=held.limit_key, pk__gt=held.pk).exists():
        return None
    return held


def next_for(user: User, case: Case) -> Deadline | None:
    """The running deadline to show this person: their organisation's own, or else the last."""
    running = case.deadlines.running().select_related("milestone__cycle")
    return running.filter(organisation=user.organisation_id).first() or running.last()


def apply(deadline: Deadline, term: Term) -> None:
    """Give a deadline these dates, without saving it."""
    count, deadline.milestone, deadline.fixed_by = term.count, term.milestone, term.fixed_by
    deadline.due_at, deadline.counted_from, deadline.days = count.due, count.start, count.days
    deadline.skipped = {day.isoformat(): name for day, name in count.skipped.items()}


def move(actor: User, deadline: Deadline, term: Term, reason: str) -> None:
    """Save a deadline's dates and schedule its jobs. A job for an old date finds nothing to do."""
    apply(deadline, term)
    deadline.reason, deadline.expired = reason, False
    deadline.save_as(actor)
    times = reminder_times(deadline, days.calendar())
    reminders = [("cases.remind", instant) for instant in times if instant > clock.now()]
    expiry = ("cases.expire", deadline.takes_effect_at)
    queue.schedule_times(deadline.case_id, [expiry, *reminders])


def end(actor: User, deadline: Deadline, *, at: datetime, met: bool = False) -> None:
    deadline.ended_at = at
    if met:
        deadline.met_at = at
    deadline.save_as(actor)


def update_all(actor: User, alike: list[Deadline], **values: object) -> None:
    """Give several deadlines the same values, and write their history."""
    for deadline, (name, value) in product(alike, values.items()):
        setattr(deadline, name, value)
    bulk_update_with_history(
        alike, Deadline, list(values), default_user=actor, default_date=clock.now()
    )


def reminder_times(deadline: Deadline, calendar: Calendar) -> list[datetime]:
    is_window = deadline.case.kind.reminds_of_milestones and bool(deadline.limit.milestones)
    if deadline.limit.silence is Silence.LAPSES and not is_window:
        return []
    last_day = deadline.due_at.astimezone(LONDON).date()
    ahead = (calendar.add(last_day, -before) for before in settings.REMINDER_DAYS)
    return [datetime.combine(day, REMINDER_TIME, LONDON) for day in ahead]
