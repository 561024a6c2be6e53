"""The rules of a change to a Possessions Strategy Notice."""

from datetime import date

from consultation.calendar.milestones import PRINCIPAL
from consultation.cases.dates import days, timetables
from consultation.cases.kinds import PendingFiling, RequestKind
from consultation.cases.models import Consultee, Result, Verdict
from consultation.cases.workflow import deadlines, rounds
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.errors import Refused


class StrategyNoticeKind(RequestKind):
    """A change has a cut-off date (6.1.3), and operators can ask for more time (6.4.4)."""

    def why_not_yet(self, action: str) -> str:
        if action in ("extend", "decline") and not any(map(_wants_time, self._consultees())):
            return "No operator has asked for more time."
        return ""

    def apply(self, pending: PendingFiling) -> None:
        if pending.action in ("propose", "decide"):
            self._require_before_version_1(pending)
        elif pending.action == "extend":
            self._require_later(pending.answers["day"])

    def after_step(self, actor: User, action: str) -> None:
        """More time reopens a period that has closed, except for those deemed to agree."""
        if action != "extend":
            return
        answers, calendar = self.case.filings.reverse()[0].answers, days.calendar()
        for consultee in self._consultees():
            if consultee.standing == Consultee.Standing.DEEMED:
                continue
            deadline = consultee.deadline
            deadline.ended_at = None
            if _wants_time(consultee):
                deadline.met_at = None
            count = calendar.until(deadline.counted_from, date.fromisoformat(answers["day"]))
            deadlines.move(actor, deadline, deadlines.Term(count), answers["reasons"])

    def _consultees(self) -> list[Consultee]:
        return rounds.consultees(rounds.live(self.case))

    def _require_before_version_1(self, pending: PendingFiling) -> None:
        """Version 1 of the statement comes out with the Principal timetable's Draft Rules."""
        year = self.case.timetable.year
        issued = timetables.of((year, PRINCIPAL)).day_of("D-59")
        if clock.today() > issued and pending.answers.get("result") != Result.REJECT:
            raise Refused(
                f"Version 1 of the {year} Engineering Access Statement was due on "
                f"{wording.day(issued)}, and no change to a notice is issued after it (6.1.3). "
                "Propose a change to the statement instead.",
                field="starts_on" if pending.action == "propose" else "result",
            )

    def _require_later(self, day: date) -> None:
        calendar = days.calendar()
        if not calendar.is_working(day):
            raise Refused(f"{wording.day(day)} is not a working day.", field="day")
        latest = max(clock.now(), *(one.deadline.due_at for one in self._consultees()))
        if calendar.end_of(day) <= latest:
            raise Refused(f"Choose a day after {wording.day(latest)}.", field="day")


def _wants_time(consultee: Consultee) -> bool:
    response = consultee.current_response
    if response is None or response.is_late:
        return False
    return response.positions.all()[0].verdict == Verdict.EXTEND
