"""Checking the answers to a step's questions, and putting them in words."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from consultation.procedures.questions import Kind, Need, Question
from rulebook import notation
from tprflow import wording
from tprflow.errors import Refused

_WRITTEN = (Kind.LINE, Kind.TEXT, Kind.LOAD, Kind.CHOICE)


def checked(questions: Sequence[Question], given: Mapping[str, Any]) -> dict[str, Any]:
    """One answer for each question. A route or an operator can stand for its own choice."""
    found = {one.key: _tidy(one, given.get(one.key)) for one in questions}
    for question in questions:
        value = found[question.key]
        if question.need is Need.ALWAYS and value in (None, "", []):
            raise Refused(question.missing, field=question.key)
        chosen = {Kind.CHOICE: filter(None, [value]), Kind.SEVERAL: value}.get(question.kind, ())
        if set(chosen) - question.choices.keys():
            raise Refused(f"That is not a choice for “{question.label}”.", field=question.key)
    if (found.get("ends_on") or date.max) < (found.get("starts_on") or date.min):
        raise Refused("The last day is before the first.", field="ends_on")
    return found


def facts(questions: Sequence[Question], answers: Mapping[str, Any]) -> list[tuple[str, str]]:
    shown = (one for one in questions if one.is_shown and one.kind is not Kind.FILES)
    return [(one.label, _words(one, answers[one.key])) for one in shown if answers[one.key]]


def stored(answers: Mapping[str, Any]) -> dict[str, Any]:
    """Files and answers to objections are kept elsewhere, and have readers of their own."""
    return {
        key: value.isoformat() if isinstance(value, date) else value
        for key, value in answers.items()
        if key != "files" and not key.startswith("answer_")
    }


def _tidy(question: Question, value: Any) -> Any:
    if question.kind is Kind.SEVERAL:
        return [str(getattr(one, "pk", one)) for one in value or ()]
    if question.kind is Kind.FILES:
        return list(value or ())
    if question.kind in _WRITTEN:
        return str(getattr(value, "pk", value) or "").strip()
    return bool(value) if question.kind is Kind.TICK else value


def _words(question: Question, value: Any) -> str:
    match question.kind:
        case Kind.DAY:
            return wording.day(value)
        case Kind.TICK:
            return "Yes"
        case Kind.CHOICE:
            return question.choices[value]
        case Kind.SEVERAL:
            return "\n".join(question.choices[one] for one in value)
        case Kind.SECONDS | Kind.MINUTES:
            return notation.in_words(value)
    return str(value)
