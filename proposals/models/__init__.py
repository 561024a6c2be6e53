"""A proposal, its revisions, their changes and its evidence."""

from proposals.models.change import Action, Change
from proposals.models.proposal import Evidence, Proposal, Revision

__all__ = ["Action", "Change", "Evidence", "Proposal", "Revision"]
