"""The rules of a capacity study."""

from dataclasses import replace
from datetime import date
from typing import Any

from consultation.cases.kinds import PendingFiling, RequestKind
from consultation.cases.requests import questions
from consultation.cases.workflow import deadlines
from consultation.procedures.questions import Question
from consultation.procedures.study import DELIVER, LATE_NOTICE, TERMS
from tprflow import clock, wording
from tprflow.errors import Refused, require

COUNTER_OFFERS = ("challenge", "counter")
OFFERS = ("submit", *COUNTER_OFFERS, "extend")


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
        if pending.action in OFFERS:
            self._check_offer(pending.action, pending.answers)
        elif pending.action in ("agree", "allow"):
            self._agree(pending)

    def _last_offer(self) -> dict[str, Any]:
        """The terms as last put forward, with the last date that either party has proposed."""
        offers = self.case.filings.filter(action__in=OFFERS)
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
