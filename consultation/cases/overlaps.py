"""Open proposals that touch the same entry or running time."""

from django.db.models import F, Q

from consultation.cases import parties
from consultation.cases.models import Case, Result
from consultation.procedures.table import WITHDRAWN
from proposals.models import Change, Proposal, Revision
from tprflow.accounts.models import User


def rivals(revision: Revision) -> list[Change]:
    """Other proposals' changes to the same things, undecided or waiting to be published."""
    proposal = revision.proposal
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
        touches__in=revision.changes.exclude(touches="").values("touches"),
        revision=F("revision__proposal__current"),
        revision__proposal__timetable=proposal.timetable_id,
    )
    others = same.exclude(revision__proposal=proposal)
    return list(others.select_related("revision__proposal").distinct())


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
            is_open = subject.shows_all_to(reader.author) or subject.shared_id == subject.current_id
            parties.tell(
                [reader.author], "overlap", reader.case, other=subject if is_open else None
            )
