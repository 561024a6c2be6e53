"""Open proposals that touch the same entry or running time."""

from collections.abc import Sequence

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from consultation.cases.models import Case, Outcome
from consultation.cases.models.decision import ADOPTED
from consultation.cases.workflow import parties
from consultation.procedures.table import WITHDRAWN
from proposals import offsets
from proposals.models import Change, Proposal, Revision
from tprflow.accounts.models import User
from tprflow.mail.outbox import Recipient

# A submitted change is closed once it is withdrawn, or is decided and not waiting to be published.
_WAITING = Q(result__in=ADOPTED, is_settled=False, carried_to=None)
_ENDED = Outcome.objects.filter(superseded=False, decision__isnull=False).exclude(_WAITING)
_CLOSED = Q(revision__proposal__case__stage_key=WITHDRAWN.key) | Q(
    Exists(_ENDED.filter(change=OuterRef("pk")))
)
offsets.closed.append(_CLOSED)


def rivals(revision: Revision) -> QuerySet[Change]:
    """Other proposals' changes to the same things, undecided or waiting to be published."""
    touched = Change.objects.filter(revision=revision).exclude(touches="").values("touches")
    same = Change.objects.filter(
        ~_CLOSED,
        touches__in=touched,
        revision=F("revision__proposal__current"),
        revision__proposal__timetable=revision.proposal.timetable_id,
    )
    return same.exclude(revision__proposal=revision.proposal).select_related("revision__proposal")


def shown_to(user: User, revision: Revision) -> dict[str, list[Proposal | None]]:
    """The rival proposals for each thing touched. One that this person may not see is None."""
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
