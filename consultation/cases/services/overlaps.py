"""Open proposals that touch the same entry or running time."""

from collections.abc import Sequence

from django.db.models import F, Q, QuerySet

from consultation.cases.models import Case, Result
from consultation.cases.workflow import parties
from consultation.procedures.table import WITHDRAWN
from proposals.models import Change, Proposal, Revision
from tprflow.accounts.models import User
from tprflow.compiled import compiled
from tprflow.mail.outbox import Recipient


def rivals(revision: Revision) -> list[Change]:
    """Other proposals' changes to the same things, undecided or waiting to be published."""
    # Mostly there are none, and the full question takes PostgreSQL long to plan.
    touching = _touching(revision)
    return _open_among(touching, revision.proposal) if touching else []


@compiled
def _touching(revision: Revision) -> QuerySet[Change, int]:
    own = Change.objects.filter(revision=revision).exclude(touches="")
    same = Change.objects.filter(touches__in=own.values("touches")).exclude(revision=revision)
    return same.order_by().values_list("pk", flat=True)


@compiled
def _open_among(changes: list[int], proposal: Proposal) -> QuerySet[Change]:
    undecided = Q(revision__proposal__case__decision=None) & ~Q(
        revision__proposal__case__stage_key=WITHDRAWN.key
    )
    unpublished = Q(
        outcomes__result__in=[Result.ACCEPT, Result.AMEND],
        outcomes__superseded=False,
        outcomes__is_settled=False,
        outcomes__carried_to=None,
    )
    same = Change.objects.filter(
        undecided | unpublished,
        pk__in=changes,
        revision=F("revision__proposal__current"),
        revision__proposal__timetable=proposal.timetable_id,
    )
    others = same.exclude(revision__proposal=proposal)
    return others.select_related("revision__proposal").distinct()


def shown_to(user: User, revision: Revision) -> dict[str, list[Proposal | None]]:
    """By what is touched. A rival that this person may not yet see is None."""
    found: dict[str, list[Proposal | None]] = {}
    for rival in rivals(revision):
        proposal = rival.revision.proposal
        is_open = proposal.shows_all_to(user) or rival.revision.shared_at is not None
        found.setdefault(rival.touches, []).append(proposal if is_open else None)
    return found


def warn_authors(case: Case) -> None:
    mine = case.proposed
    assert mine.current
    for other in {rival.revision.proposal for rival in rivals(mine.current)}:
        for reader, subject in ((mine, other), (other, mine)):
            owner = reader.organisation
            sees_all = not owner.is_operator or owner == subject.organisation
            is_open = sees_all or subject.shared_id == subject.current_id
            other_one = subject if is_open else None
            parties.tell(_in_charge_of(reader), "overlap", reader.case, other=other_one)


def _in_charge_of(proposal: Proposal) -> Sequence[Recipient]:
    """Its author or, if they can no longer act on it, whoever can pick it up."""
    if proposal.author.is_active and proposal.is_written_by(proposal.author):
        return [proposal.author]
    return parties.proposer(proposal.case) or parties.planners(proposal.case)
