"""A weekly variation's own rules: its dates, revised Access Proposals, and the commentary."""

from dataclasses import replace
from datetime import date

from consultation.calendar import weeks
from consultation.cases.dates import days
from consultation.cases.models import Case, Consultee, Response, Result
from consultation.cases.requests import rules
from consultation.cases.requests.rules import Act
from consultation.procedures.questions import Kind, Question
from consultation.procedures.weekly import CONSULT, PROPOSE_BY_WEEK, RECORD, REVISE, WEEKLY
from tprflow import clock, wording
from tprflow.accounts.models import Organisation
from tprflow.errors import Refused, require

DATED = [stage.limit for stage in WEEKLY.stages if stage.limit and stage.limit.week]
_PERIODS = ("operator_days", "planner_days")


@rules.on([WEEKLY], "propose")
def _set_limits(act: Act) -> None:
    week = weeks.week_of(act.answers["starts_on"])
    named = f"the week that starts on {wording.day(week)}"
    act.facts.insert(0, ("Timetable Week", f"From Saturday {wording.day(week)}"))
    if _leaves_a_day(weeks.before(week, CONSULT.week)):
        if any(act.answers[name] for name in _PERIODS):
            raise Refused(
                "There is time for the usual dates. Clear the periods.", field=_PERIODS[0]
            )
        for limit in DATED:
            act.case.fix(limit, weeks.before(week, limit.week), f"TW-{limit.week} for {named}")
    else:
        _prescribe_periods(act)
    if _is_past(week, RECORD.week):
        act.facts.append(("Notice", "Less than 12 weeks (3.3)"))
    elif _is_past(week, PROPOSE_BY_WEEK):
        due = wording.day(weeks.before(week, PROPOSE_BY_WEEK))
        act.facts.append(("Notice", f"Late: proposals were due by TW-30, {due} (3.2.3)"))


def _prescribe_periods(act: Act) -> None:
    for name in _PERIODS:
        if not act.answers[name]:
            raise Refused("It is too late for TW-26, so set the periods (3.3.1).", field=name)
    theirs, ours = (act.answers[name] for name in _PERIODS)
    closes = days.calendar().from_notice(clock.now(), theirs).due
    if closes.date() >= act.answers["starts_on"]:
        message = f"The consultation would end on {wording.day(closes)}, too late to be of use."
        raise Refused(message, field=_PERIODS[0])
    act.case.shortened = {one.key: theirs if one.silence.is_per_operator else ours for one in DATED}
    ends = days.calendar().from_notice(clock.now(), sum(act.case.shortened.values())).due
    if ends.date() >= act.answers["starts_on"]:
        warning = f"If every period runs in full this ends on {wording.day(ends)}, after it starts."
        act.facts.append(("Periods", warning))


@rules.adjusts([WEEKLY], "operators")
def _tick_those_consulted(case: Case, question: Question) -> Question:
    consulted = Consultee.objects.filter(round__case=case.pk or 0).values_list(
        "organisation", flat=True
    )
    return replace(question, initial=sorted({str(pk) for pk in consulted}) or question.initial)


def _is_past(week: date, number: int) -> bool:
    return clock.now() >= days.calendar().end_of(weeks.before(week, number))


def _leaves_a_day(day: date) -> bool:
    calendar = days.calendar()
    return calendar.end_of(day) >= calendar.from_notice(clock.now(), 1).due


@rules.on([WEEKLY], "require")
def _set_day_to_submit(act: Act) -> None:
    usual = act.case.fixed(REVISE)
    if day := act.answers["day"]:
        if usual and day > usual[0]:
            raise Refused(f"The deadline is TW-18, {wording.day(usual[0])} (3.2.6).", field="day")
        if not _leaves_a_day(day):
            raise Refused("Leave at least one working day after they hear of it.", field="day")
        act.case.fix(REVISE, day, "the day that the planners set")


def _unruled(case: Case) -> dict[Organisation, Response]:
    """Each operator's revised Access Proposal that has had no ruling, a timely one first."""
    ruled = {one.answers["response"] for one in case.filings.filter(action="rule")}
    asked = Consultee.objects.filter(round__case=case, deadline__limit_key=REVISE.key)
    waiting = (
        response for one in asked for response in one.standing_responses if response.pk not in ruled
    )
    first: dict[Organisation, Response] = {}
    for response in waiting:
        first.setdefault(response.organisation, response)
    return first


@rules.bars([WEEKLY], "rule")
def _nothing_to_rule_on(case: Case) -> str:
    return "" if _unruled(case) else "No revised Access Proposal is waiting for a ruling."


@rules.bars([WEEKLY], "decide")
def _rulings_come_first(case: Case) -> str:
    waiting = wording.listing(_unruled(case))
    return f"First rule on the revised Access Proposal from {waiting} (3.2.7)." if waiting else ""


@rules.asks([WEEKLY], "rule")
def _ask_whose(case: Case) -> list[Question]:
    choices = {str(one.pk): one.name for one in _unruled(case)}
    only = next(iter(choices)) if len(choices) == 1 else None
    return [Question("operator", "Operator", Kind.CHOICE, choices=choices, initial=only)]


@rules.on([WEEKLY], "rule")
def _rule(act: Act) -> None:
    if act.answers["result"] != Result.ACCEPT:
        require(act.answers["reasons"], "Give written reasons (3.2.7).", field="reasons")
    response = _unruled(act.case)[Organisation.objects.get(pk=act.answers["operator"])]
    act.private_to, act.answers["response"] = response.organisation, response.pk


@rules.on([WEEKLY], "record")
def _add_commentary(act: Act) -> None:
    if act.case.shortened:
        require(act.answers["commentary"], "Write the commentary (3.3.3).", field="commentary")
    rulings = (dict(one.facts) for one in act.case.filings.filter(action="rule"))
    latest = {one["Operator"]: one["Ruling"].lower() for one in rulings}
    if latest:
        listed = "\n".join(f"{name}: {ruling}" for name, ruling in latest.items())
        act.facts.append(("Revised Access Proposals", listed))
