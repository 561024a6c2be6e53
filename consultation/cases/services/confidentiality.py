"""Keeping a response confidential when it is changed.

A response that supersedes another usually repeats most of its words, so the two must not differ in
who may read them unless their author chose that.
"""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from consultation.cases.models import Case, Consultee, Position, Response
from consultation.cases.workflow import parties
from tprflow import wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import record
from tprflow.errors import Stale

_HAS_WORDS = ~Q(reasons="") | Q(counter_s__isnull=False)


def last_chosen(case: Case, organisation: Organisation) -> bool:
    """Whether the operator's latest response on the case, in any round, was confidential."""
    own = Response.objects.filter(consultee__round__case=case, organisation=organisation)
    return bool(own.values_list("confidential", flat=True).last())


def open_versions(consultee: Consultee, positions: Sequence[Position]) -> list[Response]:
    """The earlier responses that would give away a confidential one with these positions.

    They are those on the same points, and those that only sent files.
    """
    subjects = {(one.change_id, one.unchanged_id) for one in positions}
    found = []
    still_open = Response.objects.filter(consultee=consultee, confidential=False)
    for response in still_open.prefetch_related("positions"):
        earlier = {(one.change_id, one.unchanged_id) for one in response.positions.all()}
        if not earlier or earlier & subjects:
            found.append(response)
    return found


def possibly_exposed() -> QuerySet[Response]:
    """Open responses that follow a confidential one, with no sign that their author meant that.

    Release 0.1.0 cleared the tick whenever a response was opened to be changed.
    """
    earlier = Response.objects.filter(
        confidential=True,
        organisation=OuterRef("organisation"),
        consultee__round__case=OuterRef("consultee__round__case"),
        pk__lt=OuterRef("pk"),
    )
    words = Position.objects.filter(_HAS_WORDS, response=OuterRef("pk"))
    files = Response.files.through.objects.filter(response=OuterRef("pk"))
    unchosen = Response.objects.filter(confidential=False, is_confidentiality_chosen=False)
    return unchosen.filter(Exists(earlier), Exists(words) | Exists(files))


@transaction.atomic
def restore(actor: User, response: Response) -> None:
    """Make a possibly exposed response confidential, and tell its operator and the planners."""
    actor.require_admin("make a response confidential for an operator")
    if not possibly_exposed().filter(pk=response.pk).update(confidential=True):
        raise Stale("That response is not on the list. It may be confidential already.")
    case, organisation = response.consultee.round.case, response.organisation
    parties.tell([organisation, *parties.planners(case)], "exposed", case, response=response)
    summary = (
        f"Made {organisation}'s response of {wording.when(response.received_at)} confidential."
    )
    record(actor, "response.made_confidential", case.subject, summary)
