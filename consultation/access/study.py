"""A capacity study's own rules: its terms and any extension need both parties (7.1.3)."""

from dataclasses import replace
from datetime import date
from typing import Any

from consultation.cases.models import Case
from consultation.cases.requests import questions, rules
from consultation.cases.requests.rules import Act
from consultation.cases.workflow import deadlines
from consultation.procedures.questions import Question
from consultation.procedures.study import DELIVER, LATE_NOTICE, STUDY, TERMS
from tprflow import clock, wording
from tprflow.errors import Refused, require


def _last_offered(case: Case) -> dict[str, Any]:
    """The terms as last put forward, with the last date that either party has proposed."""
    offers = case.filings.filter(action__in=("submit", "challenge", "counter", "extend"))
    said = {key: value for one in offers for key, value in one.answers.items()}
    return {one.key: said.get(one.key, "") for one in TERMS} | {
        "due_on": date.fromisoformat(said["due_on"])
    }


@rules.asks([STUDY], "challenge", "counter")
def _ask_for_terms(case: Case) -> list[Question]:
    offered = _last_offered(case)
    return [replace(one, initial=offered[one.key]) for one in TERMS]


@rules.on([STUDY], "submit", "challenge", "counter", "extend")
def _check_offer(act: Act) -> None:
    due_on, agreed = act.answers["due_on"], act.case.fixed(DELIVER)
    if due_on <= clock.today():
        raise Refused("The delivery date must be after today.", field="due_on")
    if agreed and due_on <= agreed[0]:
        raise Refused(f"Choose a day after {wording.day(agreed[0])}.", field="due_on")
    if act.action != "extend" and _is_late_notice(act):
        message = "Give the priority paths and flows: the possession is at late notice (7.1.4)."
        require(act.answers["priority_paths"], message, field="priority_paths")
    if act.action in ("challenge", "counter") and (
        _last_offered(act.case).items() <= act.answers.items()
    ):
        raise Refused("Those are the terms already offered. Change one, or agree them.")


def _is_late_notice(act: Act) -> bool:
    asked = act.answers
    if act.action != "submit":
        asked = act.case.filings.get(action="submit").answers
    return bool(asked.get(LATE_NOTICE.key))


@rules.bars([STUDY], "agree")
def _date_has_passed(case: Case) -> str:
    due_on = _last_offered(case)["due_on"]
    has_passed = due_on < clock.today()
    return f"{wording.day(due_on)} has passed. Propose another date." if has_passed else ""


@rules.on([STUDY], "agree", "allow")
def _agree(act: Act) -> None:
    terms = _last_offered(act.case)
    act.facts[:0] = questions.facts(TERMS, terms)
    act.case.fix(DELIVER, terms["due_on"], DELIVER.runs_from)
    for deadline in act.case.deadlines.running():
        term = deadlines.term(act.case, DELIVER)
        deadlines.move(act.actor, deadline, term, "Both parties agreed a later date.")
