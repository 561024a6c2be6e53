"""The rules of a weekly variation."""

from dataclasses import replace
from datetime import date

from consultation.calendar import weeks
from consultation.cases.dates import days
from consultation.cases.kinds import PendingFiling, RequestKind
from consultation.cases.models import Consultee, Response, Result
from consultation.procedures.questions import Kind, Question
from consultation.procedures.weekly import CONSULT, PROPOSE_BY_WEEK, RECORD, REVISE, WEEKLY
from tprflow import clock, wording
from tprflow.accounts.models import Organisation
from tprflow.errors import Refused, require

DATED = [stage.limit for stage in WEEKLY.stages if stage.limit and stage.limit.week]
_PERIODS = ("operator_days", "planner_days")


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
            if any(pending.answers[name] for name in _PERIODS):
                raise Refused(
                    "There is time for the usual dates. Clear the periods.", field=_PERIODS[0]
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
        for name in _PERIODS:
            if not pending.answers[name]:
                raise Refused("It is too late for TW-26, so set the periods (3.3.1).", field=name)
        theirs, ours = (pending.answers[name] for name in _PERIODS)
        closes = days.calendar().from_notice(clock.now(), theirs).due
        if closes.date() >= pending.answers["starts_on"]:
            message = f"The consultation would end on {wording.day(closes)}, too late to be of use."
            raise Refused(message, field=_PERIODS[0])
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


def _is_past(week: date, number: int) -> bool:
    return clock.now() >= days.calendar().end_of(weeks.before(week, number))


def _leaves_a_day(day: date) -> bool:
    calendar = days.calendar()
    return calendar.end_of(day) >= calendar.from_notice(clock.now(), 1).due
