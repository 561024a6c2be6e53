"""What a request's step asks, and checking the answers."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from consultation.cases.kinds import request_kind
from consultation.cases.models import Case, Consultee
from consultation.cases.requests import objections
from consultation.cases.workflow import steps
from consultation.procedures.questions import Kind, Need, Question
from consultation.procedures.table import NEW, Party, Procedure, Step
from rulebook import notation
from rulebook.models import Route
from tprflow import wording
from tprflow.accounts.models import Organisation, User
from tprflow.errors import NotAllowed, Refused

_WRITTEN = (Kind.LINE, Kind.TEXT, Kind.LOAD, Kind.CHOICE)


def opening(user: User, procedure: Procedure) -> Step:
    """The step by which this person starts such a case."""
    first = [step for step in procedure.steps if NEW in step.during]
    for step in first:
        if step.who.value == user.role:
            return step
    who = " or ".join(f"{'a' if step.who is Party.PLANNER else 'an'} {step.who}" for step in first)
    raise NotAllowed(f"Only {who} can {first[0].phrase}.")


def to_open(user: User, procedure: Procedure) -> list[Question]:
    """The questions that start a request."""
    step = opening(user, procedure)
    routes = user.routes.all() if user.is_planner else Route.objects.all()
    own = list(user.organisation.routes.all() if user.is_operator else routes)
    route = Question(
        "route",
        "Route",
        Kind.CHOICE,
        choices={str(one.pk): one.name for one in routes},
        initial=str(own[0].pk) if len(own) == 1 else None,
        is_shown=False,
    )
    asked = [route, *procedure.forms[step.action].questions]
    if step.consults:
        asked.append(_operators(user.organisation, own[0] if len(own) == 1 else None))
    return asked


def to_take(user: User, case: Case, action: str) -> list[Question]:
    """The questions of a later step: the kind's, the form's, then those of any request."""
    step, kind = steps.row_for(user, case, action), request_kind(case)
    asked = [*kind.extra_questions(action), *case.procedure.forms[action].questions]
    if objections.are_answered_by(step):
        asked += objections.questions(case)
    if starts_round(case, step) and action != "decide":  # a decision goes to all those notified
        asked.append(kind.operators_question(_operators(case.organisation, case.route)))
    return asked


def starts_round(case: Case, step: Step) -> bool:
    if not (step.consults and step.leads_to and step.leads_to.limit):
        return False
    held = Consultee.objects.filter(deadline__limit_key=step.leads_to.limit.key)
    return not held.filter(round__case=case.pk or 0).exists()


def checked(questions: Sequence[Question], given: Mapping[str, Any]) -> dict[str, Any]:
    """Return one valid answer for each question. A model instance can be given as a choice."""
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
    """The answers in words, as pairs of a label and its text."""
    shown = (one for one in questions if one.is_shown and one.kind is not Kind.FILES)
    return [(one.label, _words(one, answers[one.key])) for one in shown if answers[one.key]]


def stored(answers: Mapping[str, Any]) -> dict[str, Any]:
    """The answers as JSON. Files and answers to objections are stored in their own tables."""
    return {
        key: value.isoformat() if isinstance(value, date) else value
        for key, value in answers.items()
        if key != "files" and not key.startswith("answer_")
    }


def _operators(proposer: Organisation, route: Route | None) -> Question:
    others = Organisation.operators().exclude(pk=proposer.pk)
    routes = {one: wording.listing(one.routes.all()) for one in others.prefetch_related("routes")}
    return Question(
        "operators",
        "Operators to ask",
        Kind.SEVERAL,
        choices={str(one.pk): f"{one} ({on})" if on else one.name for one, on in routes.items()},
        initial=[str(one.pk) for one in others.filter(routes=route)] if route else [],
        is_shown=False,
    )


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
