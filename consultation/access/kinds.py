"""The rules of the four engineering access procedures, beyond their step tables."""

from dataclasses import replace
from datetime import date
from typing import Any

from consultation.calendar import weeks
from consultation.calendar.milestones import PRINCIPAL
from consultation.cases.dates import days, timetables
from consultation.cases.kinds import PendingFiling, RequestKind
from consultation.cases.models import Consultee, Response, Result, Verdict
from consultation.cases.requests import questions
from consultation.cases.services import notices
from consultation.cases.workflow import deadlines, rounds
from consultation.procedures.questions import Kind, Question
from consultation.procedures.study import DELIVER, LATE_NOTICE, TERMS
from consultation.procedures.weekly import CONSULT, DATED, PROPOSE_BY_WEEK, RECORD, REVISE
from tprflow import clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.errors import Refused, require

COUNTER_OFFERS = ("challenge", "counter")
STUDY_OFFERS = ("submit", *COUNTER_OFFERS, "extend")
WEEKLY_PERIODS = ("operator_days", "planner_days")


class AccessStatementKind(RequestKind):
    """In an emergency, the notice can shorten the limits (3.4.3)."""

    def apply(self, pending: PendingFiling) -> None:
        if pending.action in ("propose", "notify"):
            shortened = notices.shortened_in(pending.answers)
            notices.check_emergency(self.case, shortened, pending.answers["emergency"])
            self.case.shortened = shortened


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
        issued = timetables.span_of((year, PRINCIPAL)).day_of("D-59")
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


class StudyKind(RequestKind):
    """Both parties must agree a study's terms, and any extension (7.1.3)."""

    def why_not_yet(self, action: str) -> str:
        if action == "agree" and (due_on := self._last_offer()["due_on"]) < clock.today():
            return f"{wording.day(due_on)} has passed. Propose another date."
        return ""

    def extra_questions(self, action: str) -> list[Question]:
        if action not in COUNTER_OFFERS:
            return []
        offer = self._last_offer()
        return [replace(one, initial=offer[one.key]) for one in TERMS]

    def apply(self, pending: PendingFiling) -> None:
        if pending.action in STUDY_OFFERS:
            self._check_offer(pending.action, pending.answers)
        elif pending.action in ("agree", "allow"):
            self._agree(pending)

    def _last_offer(self) -> dict[str, Any]:
        """The terms as last put forward, with the last date that either party has proposed."""
        offers = self.case.filings.filter(action__in=STUDY_OFFERS)
        answers = {key: value for one in offers for key, value in one.answers.items()}
        terms = {one.key: answers.get(one.key, "") for one in TERMS}
        return terms | {"due_on": date.fromisoformat(answers["due_on"])}

    def _check_offer(self, action: str, answers: dict[str, Any]) -> None:
        due_on, agreed = answers["due_on"], self.case.fixed(DELIVER)
        if due_on <= clock.today():
            raise Refused("The delivery date must be after today.", field="due_on")
        if agreed and due_on <= agreed[0]:
            raise Refused(f"Choose a day after {wording.day(agreed[0])}.", field="due_on")
        first = answers if action == "submit" else self.case.filings.get(action="submit").answers
        if action != "extend" and first.get(LATE_NOTICE.key):
            message = "Give the priority paths and flows: the possession is at late notice (7.1.4)."
            require(answers["priority_paths"], message, field="priority_paths")
        if action in COUNTER_OFFERS and self._last_offer().items() <= answers.items():
            raise Refused("Those are the terms already offered. Change one, or agree them.")

    def _agree(self, pending: PendingFiling) -> None:
        terms = self._last_offer()
        pending.facts[:0] = questions.facts(TERMS, terms)
        self.case.fix(DELIVER, terms["due_on"], DELIVER.runs_from)
        for deadline in self.case.deadlines.running():
            term = deadlines.term(self.case, DELIVER)
            deadlines.move(pending.actor, deadline, term, "Both parties agreed a later date.")


class WeeklyKind(RequestKind):
    """Its dates follow its Timetable Week, and operators may have to revise Access Proposals."""

    def why_not_yet(self, action: str) -> str:
        if action == "rule" and not self._awaiting_ruling():
            return "No revised Access Proposal is waiting for a ruling."
        if action == "decide" and (waiting := wording.listing(self._awaiting_ruling())):
            return f"First rule on the revised Access Proposal from {waiting} (3.2.7)."
        return ""

    def extra_questions(self, action: str) -> list[Question]:
        if action != "rule":
            return []
        choices = {str(one.pk): one.name for one in self._awaiting_ruling()}
        only = next(iter(choices)) if len(choices) == 1 else None
        return [Question("operator", "Operator", Kind.CHOICE, choices=choices, initial=only)]

    def operators_question(self, usual: Question) -> Question:
        """The operators that have already been consulted are ticked."""
        consulted = Consultee.objects.filter(round__case=self.case)
        ticked = sorted({str(one.organisation_id) for one in consulted})
        return replace(usual, initial=ticked or usual.initial)

    def apply(self, pending: PendingFiling) -> None:
        match pending.action:
            case "propose":
                self._set_limits(pending)
            case "require":
                self._set_day_to_submit(pending)
            case "rule":
                self._rule(pending)
            case "record":
                self._add_commentary(pending)

    def _set_limits(self, pending: PendingFiling) -> None:
        week = weeks.week_of(pending.answers["starts_on"])
        named = f"the week that starts on {wording.day(week)}"
        pending.facts.insert(0, ("Timetable Week", f"From Saturday {wording.day(week)}"))
        if _leaves_a_day(weeks.before(week, CONSULT.week)):
            if any(pending.answers[name] for name in WEEKLY_PERIODS):
                raise Refused(
                    "There is time for the usual dates. Clear the periods.", field=WEEKLY_PERIODS[0]
                )
            for limit in DATED:
                self.case.fix(limit, weeks.before(week, limit.week), f"TW-{limit.week} for {named}")
        else:
            self._prescribe_periods(pending)
        if _is_past(week, RECORD.week):
            pending.facts.append(("Notice", "Less than 12 weeks (3.3)"))
        elif _is_past(week, PROPOSE_BY_WEEK):
            due = wording.day(weeks.before(week, PROPOSE_BY_WEEK))
            pending.facts.append(("Notice", f"Late: proposals were due by TW-30, {due} (3.2.3)"))

    def _prescribe_periods(self, pending: PendingFiling) -> None:
        for name in WEEKLY_PERIODS:
            if not pending.answers[name]:
                raise Refused("It is too late for TW-26, so set the periods (3.3.1).", field=name)
        theirs, ours = (pending.answers[name] for name in WEEKLY_PERIODS)
        closes = days.calendar().from_notice(clock.now(), theirs).due
        if closes.date() >= pending.answers["starts_on"]:
            message = f"The consultation would end on {wording.day(closes)}, too late to be of use."
            raise Refused(message, field=WEEKLY_PERIODS[0])
        self.case.shortened = {
            one.key: theirs if one.silence.is_per_operator else ours for one in DATED
        }
        ends = days.calendar().from_notice(clock.now(), sum(self.case.shortened.values())).due
        if ends.date() >= pending.answers["starts_on"]:
            warning = (
                f"If every period runs in full this ends on {wording.day(ends)}, after it starts."
            )
            pending.facts.append(("Periods", warning))

    def _set_day_to_submit(self, pending: PendingFiling) -> None:
        usual = self.case.fixed(REVISE)
        if day := pending.answers["day"]:
            if usual and day > usual[0]:
                raise Refused(
                    f"The deadline is TW-18, {wording.day(usual[0])} (3.2.6).", field="day"
                )
            if not _leaves_a_day(day):
                raise Refused("Leave at least one working day after they hear of it.", field="day")
            self.case.fix(REVISE, day, "the day that the planners set")

    def _awaiting_ruling(self) -> dict[Organisation, Response]:
        """Each operator's revised Access Proposal that has had no ruling, a timely one first."""
        ruled = {one.answers["response"] for one in self.case.filings.filter(action="rule")}
        asked = Consultee.objects.filter(round__case=self.case, deadline__limit_key=REVISE.key)
        first: dict[Organisation, Response] = {}
        for consultee in asked:
            for response in consultee.standing_responses:
                if response.pk not in ruled:
                    first.setdefault(response.organisation, response)
        return first

    def _rule(self, pending: PendingFiling) -> None:
        if pending.answers["result"] != Result.ACCEPT:
            require(pending.answers["reasons"], "Give written reasons (3.2.7).", field="reasons")
        response = self._awaiting_ruling()[Organisation.objects.get(pk=pending.answers["operator"])]
        pending.private_to, pending.answers["response"] = response.organisation, response.pk

    def _add_commentary(self, pending: PendingFiling) -> None:
        if self.case.shortened:
            require(
                pending.answers["commentary"], "Write the commentary (3.3.3).", field="commentary"
            )
        rulings = (dict(one.facts) for one in self.case.filings.filter(action="rule"))
        latest = {one["Operator"]: one["Ruling"].lower() for one in rulings}
        if latest:
            listed = "\n".join(f"{name}: {ruling}" for name, ruling in latest.items())
            pending.facts.append(("Revised Access Proposals", listed))


def _wants_time(consultee: Consultee) -> bool:
    response = consultee.current_response
    if response is None or response.is_late:
        return False
    return response.positions.all()[0].verdict == Verdict.EXTEND


def _is_past(week: date, number: int) -> bool:
    return clock.now() >= days.calendar().end_of(weeks.before(week, number))


def _leaves_a_day(day: date) -> bool:
    calendar = days.calendar()
    return calendar.end_of(day) >= calendar.from_notice(clock.now(), 1).due
