"""A proposal, its revisions, their changes, its evidence and its assurance."""

from proposals.models.assessment import Assessment, Grade, Grading
from proposals.models.change import Action, Change
from proposals.models.observations import Observations
from proposals.models.proposal import Evidence, Proposal, Revision

__all__ = [
    "Action",
    "Assessment",
    "Change",
    "Evidence",
    "Grade",
    "Grading",
    "Observations",
    "Proposal",
    "Revision",
]
