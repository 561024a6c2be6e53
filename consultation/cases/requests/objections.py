"""The planners' answers to the objections that operators made to a request."""

from collections.abc import Mapping
from typing import Any

from consultation.cases.models import Answer, Case, Consultee, Filing, Position
from consultation.cases.services import decisions
from consultation.procedures.questions import Question
from consultation.procedures.table import Step
from tprflow.accounts.models import Organisation


def are_answered_by(step: Step) -> bool:
    """A decision answers the objections, and so does any step that makes it final."""
    limit = step.leads_to.limit if step.leads_to else None
    return step.action == "decide" or (limit is not None and limit.key == "appeal")


def questions(case: Case) -> list[Question]:
    said: dict[Organisation, list[str]] = {}
    for one in _unanswered(case):
        late = ", late" if one.response.is_late else ""
        said.setdefault(one.response.organisation, []).append(f"{one}{late}: {one.reasons}")
    return [
        Question(f"answer_{who.pk}", f"Answer to {who}", hint=" ".join(words), is_shown=False)
        for who, words in said.items()
    ]


def record_answers(case: Case, answers: Mapping[str, Any]) -> None:
    """The answers are not issued until a step is shared with the operators."""
    for position in _unanswered(case):
        text = answers[f"answer_{position.response.organisation_id}"]
        Answer.objects.create(position=position, text=text)


def issue_answers(filing: Filing) -> dict[int, list[str]]:
    """Issue the answers that are waiting, and return their texts by organisation."""
    waiting = Answer.objects.filter(
        position__response__consultee__round__case=filing.case, issued_at=None
    )
    found: dict[int, list[str]] = {}
    for organisation, text in waiting.values_list("position__response__organisation", "text"):
        found[organisation] = list(dict.fromkeys([*found.get(organisation, []), text]))
    waiting.update(issued_at=filing.entered_at)
    return found


def _unanswered(case: Case) -> list[Position]:
    consultees = Consultee.objects.filter(round__case=case).order_by("pk")
    standing = [one.pk for consultee in consultees for one in decisions.objections(consultee)]
    held = Position.objects.filter(pk__in=standing, answer=None)
    return list(
        held.order_by("response__received_at", "pk").select_related("response__organisation")
    )
