"""Checking a TOVR: what bars it, which SRTs it lacks, its options and when each would finish."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import Any

from consultation.calendar.working_days import Calendar
from consultation.cases.dates import days, timetables
from consultation.cases.models import Case, Result
from consultation.cases.requests import questions
from consultation.cases.workflow import deadlines
from consultation.procedures.table import CLOSED, NEW, Limit, Procedure, Stage
from consultation.procedures.tovr import (
    ANSWER,
    OPTION_2,
    OPTION_3A,
    OPTION_3B,
    OPTIONS,
    RECEIVED,
    REQUEST,
    RESUBMITTING,
    STRAIGHT,
)
from consultation.tovr.models import Tovr
from consultation.tovr.timing_points import points_refusal, read_timing_points
from rulebook.network import journeys, places, timing_loads
from rulebook.network.journeys import Section, Status
from rulebook.srt import SrtKey
from tprflow import clock, wording
from tprflow.errors import Refused, require
from tprflow.wording import LONDON

_MOMENT = timedelta(minutes=1)


@dataclass(frozen=True)
class Finish:
    """When a TOVR would be answered, if the operator acts at once and consultations run in full.

    At the earliest the planners act at once too. At the latest they use every limit.
    """

    earliest: date
    latest: date


@dataclass(frozen=True)
class Option:
    """One way to handle a TOVR. `bar` says why it is not open to this one."""

    procedure: Procedure
    finish: Finish
    bar: Refused | None
    warning: str


@dataclass(frozen=True)
class Findings:
    """The result of a check. `tovr` is not yet saved, and `names` are keyed by TIPLOC."""

    tovr: Tovr
    sections: list[Section]
    names: dict[str, str]
    options: list[Option]
    usual: Procedure

    @property
    def missing(self) -> list[SrtKey]:
        return list(dict.fromkeys(one.key for one in self.sections if not one.srt))


def check(given: Mapping[str, Any]) -> Findings:
    """`given` answers `procedures.tovr.REQUEST`."""
    answers = questions.checked(REQUEST, given)
    tovr = Tovr(
        headcode=_headcode(answers),
        is_permanent=answers["service"] == "permanent",
        is_a4c=answers["is_a4c"],
        starts_on=answers["starts_on"],
        ends_on=_last_day(answers),
        must_run_on=answers["must_run_on"],
        stops=[],
    )
    if tovr.must_run_on and not tovr.starts_on <= tovr.must_run_on <= tovr.ends_on:
        raise Refused("The day it must run is outside the train's dates.", field="must_run_on")
    sections = [] if answers["purpose"] == "remove" else _sections(tovr, answers)
    lacks = any(not one.srt for one in sections)
    offered = OPTIONS if lacks else (STRAIGHT,)
    usual = OPTION_3B if tovr.must_run_on else OPTION_3A if tovr.is_a4c else OPTION_2
    return Findings(
        tovr,
        sections,
        places.names_of(one.place for one in tovr.points),
        [_option(one, tovr) for one in offered],
        usual if lacks else STRAIGHT,
    )


def if_sent_now(procedure: Procedure) -> Finish:
    case, calendar = Case(procedure_key=procedure.key), days.calendar()
    limits = _until_answered(procedure.onward(NEW))
    lengths = [(one, case.days_for(one)) for one in limits]
    consulting = [(one, length * one.silence.is_per_operator) for one, length in lengths]
    return Finish(*(_end(calendar, clock.now(), False, each) for each in (consulting, lengths)))


def latest(case: Case) -> date | None:
    """The last day for the TOVR's answer, or None if it is answered or is going no further."""
    stage, held, now = case.stage, deadlines.paused(case), clock.now()
    limits = _until_answered([stage, *case.procedure.onward(stage)])
    is_rejected = hasattr(case, "decision") and case.decision.result == Result.REJECT
    # Option 2 ends in a resubmission, which cannot be answered while its SRTs are still missing.
    if ANSWER not in limits or (is_rejected and RESUBMITTING in case.procedure.stages):
        return None
    calendar, lengths = days.calendar(), [(one, case.days_for(one)) for one in limits]
    if held and RESUBMITTING not in case.procedure.stages:
        # What is left is whole days after the one on which it resumes.
        lengths[-1] = (ANSWER, (held.days_left or 0) + calendar.counts_day_of_receipt)
    running = case.last_running()
    if running is None:
        return _end(calendar, now, False, lengths)
    since = max(now, running.due_at - _MOMENT)
    return _end(calendar, since, running.organisation_id is not None, lengths[1:])


def lateness(tovr: Tovr, earliest: date | None, latest: date) -> str:
    runs = tovr.must_run_on or tovr.starts_on
    if runs < clock.today():
        return f"The day that the train was to run, {wording.day(runs)}, has passed."
    if earliest and earliest > runs:
        return f"It cannot finish before the train runs on {wording.day(runs)}."
    return f"It may finish after the train runs on {wording.day(runs)}." if latest > runs else ""


def _headcode(answers: Mapping[str, Any]) -> str:
    headcode = "".join(answers["headcode"].split()).upper()
    if not re.fullmatch(r"[0-9][A-Z][0-9]{2}", headcode):
        message = "A headcode is a digit, a letter and two digits, such as 6L45."
        raise Refused(message, field="headcode")
    if headcode[1] == "Z" and answers["service"] == "permanent" and answers["purpose"] != "remove":
        raise Refused(
            "A permanent service cannot have Z as its headcode's second character. Z is for "
            "special and short-term trains (1.13.1).",
            field="headcode",
        )
    return headcode


def _last_day(answers: Mapping[str, Any]) -> date:
    """Also refuses dates outside the time in which a timetable can be varied (1.12.2)."""
    today, first = clock.today(), answers["starts_on"]
    timetable = timetables.running_on(first)
    opens, ends = timetable.day_of("D-26"), timetable.last_day
    if today < opens:
        raise Refused(
            f"A TOVR for the {timetable} timetable can be made from D-26, {wording.day(opens)} "
            "(1.12.2).",
            field="starts_on",
        )
    last: date = answers["ends_on"] or (ends if answers["service"] == "permanent" else first)
    if max(today, last) > ends:
        tense = "ended" if today > ends else "ends"
        raise Refused(
            f"The {timetable} timetable {tense} on {wording.day(ends)}, and a TOVR cannot go "
            "beyond it (1.12.2).",
            field="starts_on" if today > ends else "ends_on",
        )
    if first < today:
        raise Refused(f"{wording.day(first)} has passed.", field="starts_on")
    return last


def _sections(tovr: Tovr, answers: Mapping[str, Any]) -> list[Section]:
    typed = require(answers["timing_load"], "Give the timing load.", field="timing_load")
    try:
        tovr.timing_load = timing_loads.resolve(typed, allow_new=answers["is_new_load"])
    except Refused as refusal:
        raise Refused(str(refusal), field="timing_load") from None
    numbered = read_timing_points(answers["points"])
    tovr.stops = [[one.place, one.movement, one.line] for _, one in numbered]
    sections = journeys.check(tovr.points, tovr.timing_load, tovr.starts_on)
    faults = [
        f"Lines {first} and {second}: {_no_link(section)}"
        for ((first, _), (second, _)), section in zip(pairwise(numbered), sections, strict=True)
        if section.status is Status.NO_LINK
    ]
    if faults:
        raise points_refusal(faults)
    return sections


def _no_link(section: Section) -> str:
    if not section.lines:
        return f"Bplan has no link from {section.key.link}. Is a timing point left out?"
    lines = wording.listing(one or "an unnamed one" for one in section.lines)
    return f"Bplan has no line {section.key.line} from {section.key.link}. It has {lines}."


def _option(procedure: Procedure, tovr: Tovr) -> Option:
    bar = None
    if procedure == OPTION_3A and not tovr.is_a4c:
        bar = Refused("Option 3a is only for an A4C schedule (1.12.3).", field="is_a4c")
    if procedure == OPTION_3B and not tovr.must_run_on:
        message = "Option 3b needs the day on which the train must run (1.12.3)."
        bar = Refused(message, field="must_run_on")
    finish = if_sent_now(procedure)
    return Option(procedure, finish, bar, lateness(tovr, finish.earliest, finish.latest))


def _until_answered(stages: list[Stage]) -> list[Limit]:
    found: list[Limit] = []
    for stage in (one for one in stages if one not in (RECEIVED, CLOSED)):
        limit = ANSWER if stage == RESUBMITTING else stage.limit
        if limit and limit not in found:
            found.append(limit)
        if limit == ANSWER:
            break
    return found


def _end(
    calendar: Calendar, since: datetime, has_closed: bool, lengths: list[tuple[Limit, int]]
) -> date:
    """Each step is taken just inside its limit. `has_closed` says that a consultation ends then."""
    for limit, length in lengths:
        day = since.astimezone(LONDON).date()
        # A consultation closes at the end of its day, so nothing follows until the next.
        count = (
            calendar.from_day(day, length or 1)
            if has_closed
            else calendar.from_notice(since, length)
        )
        since, has_closed = count.due - _MOMENT, limit.silence.is_per_operator
    return since.astimezone(LONDON).date()
