"""A Possessions Strategy Notice's own rules: the cut-off (6.1.3), and more time (6.4.4)."""

from datetime import date

from consultation.calendar.milestones import PRINCIPAL
from consultation.cases.dates import days, timetables
from consultation.cases.models import Case, Consultee, Result, Verdict
from consultation.cases.requests import rules
from consultation.cases.requests.rules import Act
from consultation.cases.workflow import deadlines, rounds, steps
from consultation.procedures.strategy_notice import STRATEGY_NOTICE
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.errors import Refused


@rules.on([STRATEGY_NOTICE], "propose", "decide")
def _require_before_version_1(act: Act) -> None:
    """Version 1 of the statement comes out with the Principal timetable's Draft Rules."""
    year = act.case.timetable.year
    issued = timetables.of((year, PRINCIPAL)).day_of("D-59")
    if clock.today() > issued and act.answers.get("result") != Result.REJECT:
        raise Refused(
            f"Version 1 of the {year} Engineering Access Statement was due on "
            f"{wording.day(issued)}, and no change to a notice is issued after it (6.1.3). "
            "Propose a change to the statement instead.",
            field="starts_on" if act.action == "propose" else "result",
        )


def _has_asked(consultee: Consultee) -> bool:
    response = consultee.current_response
    is_asking = response and response.positions.all()[0].verdict == Verdict.EXTEND
    return bool(response and is_asking and not response.is_late)


@rules.bars([STRATEGY_NOTICE], "extend", "decline")
def _nobody_has_asked(case: Case) -> str:
    asked = any(map(_has_asked, rounds.consultees(rounds.live(case))))
    return "" if asked else "No operator has asked for more time."


@rules.on([STRATEGY_NOTICE], "extend")
def _require_later(act: Act) -> None:
    day, calendar = act.answers["day"], days.calendar()
    if not calendar.is_working(day):
        raise Refused(f"{wording.day(day)} is not a working day.", field="day")
    dues = (one.deadline.due_at for one in rounds.consultees(rounds.live(act.case)))
    if calendar.end_of(day) <= (was := max(clock.now(), *dues)):
        raise Refused(f"Choose a day after {wording.day(was)}.", field="day")


@steps.after(STRATEGY_NOTICE.key, "extend")
def _extend(actor: User, case: Case) -> None:
    """A period that has closed opens again. One that asked has responded, so is never deemed."""
    said, calendar = case.filings.reverse()[0].answers, days.calendar()
    for consultee in rounds.consultees(rounds.live(case)):
        if consultee.standing == Consultee.Standing.DEEMED:
            continue
        deadline = consultee.deadline
        deadline.ended_at = None
        if _has_asked(consultee):
            deadline.met_at = None
        count = calendar.until(deadline.counted_from, date.fromisoformat(said["day"]))
        deadlines.move(actor, deadline, deadlines.Term(count), said["reasons"])
