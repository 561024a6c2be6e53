"""The stored record of a case: its deadlines, rounds, responses, decision and appeals."""

from consultation.cases.models.case import Case, Comment, Deadline, SpecialDay
from consultation.cases.models.cycle import Cycle, Milestone
from consultation.cases.models.decision import (
    Answer,
    Appeal,
    Decision,
    Investigation,
    Outcome,
    Result,
)
from consultation.cases.models.filing import Filing
from consultation.cases.models.round import Consultee, Position, Response, Round, Verdict

__all__ = [
    "Answer",
    "Appeal",
    "Case",
    "Comment",
    "Consultee",
    "Cycle",
    "Deadline",
    "Decision",
    "Filing",
    "Investigation",
    "Milestone",
    "Outcome",
    "Position",
    "Response",
    "Result",
    "Round",
    "SpecialDay",
    "Verdict",
]
