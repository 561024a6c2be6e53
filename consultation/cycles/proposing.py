"""Starting a proposal for a timetable's cycle."""

from django.db import transaction

from consultation.cases.models import Case
from consultation.cycles import revision as contents
from proposals import drafting
from proposals.models import Proposal
from rulebook.models import Edition
from tprflow.accounts.models import User


def is_open_to(user: User, revision: Case) -> bool:
    is_final = contents.edition(revision, Edition.Kind.FINAL) is not None
    return drafting.may_propose(user, revision.route) and not is_final


@transaction.atomic
def start(actor: User, revision: Case) -> Proposal:
    """A draft that is planned for the day the timetable changes."""
    proposal = drafting.start(actor, revision.route, revision.timetable)
    drafting.describe(actor, proposal, planned_date=revision.timetable.cycle.change_date)
    return proposal
