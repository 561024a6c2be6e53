"""Keeping a summary of observed times, and bringing it into a proposal as evidence."""

from django.db import transaction
from django.db.models import QuerySet

from proposals import drafts
from proposals.methodology.observed import Summary
from proposals.models import Evidence, Observations, Proposal
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.errors import NotAllowed
from tprflow.files.models import StoredFile


def keep(actor: User, file: StoredFile, summary: Summary) -> Observations:
    return Observations.objects.create(
        file=file, summary=summary, made_by=actor, made_at=clock.now()
    )


def of_organisation(user: User) -> QuerySet[Observations]:
    own = Observations.objects.filter(made_by__organisation=user.organisation_id)
    return own.select_related("file", "made_by")


def require_reader(user: User, observations: Observations) -> None:
    """Refuse other organisations, unless the observations are evidence that they can see."""
    if observations.made_by.organisation_id == user.organisation_id:
        return
    uses = Evidence.objects.filter(
        observations=observations, revision__proposal__in=Proposal.objects.visible_to(user)
    )
    if not any(one.is_open_to(user) for one in uses):
        raise NotAllowed("These observations belong to another organisation.")


@transaction.atomic
def attach(actor: User, proposal: Proposal, observations: Observations) -> None:
    require_reader(actor, observations)
    drafts.locked_draft(actor, proposal)
    if not Evidence.objects.filter(revision__proposal=proposal, observations=observations).exists():
        description = f"Observed times: {wording.count(observations.summary['rows'], 'row')}"
        drafts.attach(actor, proposal, [observations.file], description, observations=observations)
