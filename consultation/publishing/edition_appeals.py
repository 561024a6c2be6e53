"""Appeals against a part of a published edition that is no proposal's decision (D2.2.8)."""

from collections.abc import Sequence
from datetime import datetime

from django.db import transaction

from consultation.cases import appeals, parties
from consultation.cases.models import Appeal, Deadline
from consultation.procedures.cycle import APPEAL, REVISION
from consultation.publishing.models import Publication
from rulebook import routes
from rulebook.models import Edition
from tprflow import arrival, clock, wording
from tprflow.accounts.models import User
from tprflow.audit.log import digest, record
from tprflow.errors import NotAllowed, Refused, require
from tprflow.files.models import StoredFile
from tprflow.mail import outbox


def closes_at(edition: Edition) -> datetime | None:
    if edition.kind != Edition.Kind.FINAL:
        publication = Publication.objects.filter(edition=edition)
        return publication.values_list("appeals_close_at", flat=True).first()
    window = Deadline.objects.filter(
        case__procedure_key=REVISION.key,
        case__route=edition.route_id,
        case__timetable=edition.timetable_id,
        limit_key=APPEAL.key,
    )
    return window.values_list("due_at", flat=True).last()


def require_open(actor: User, edition: Edition) -> None:
    if not actor.is_operator:
        raise NotAllowed("Only an operator can appeal.")
    closing = closes_at(edition)
    if closing is None:
        raise Refused(f"{edition} has no appeal period of its own.")
    if arrival.instant() >= closing:
        raise Refused(f"The time to appeal ended at {wording.when(closing)} (D2.2.8).")


@arrival.noted()
@transaction.atomic
def lodge(
    actor: User,
    edition: Edition,
    *,
    grounds: str,
    reference: str = "",
    confidential: bool = False,
    files: Sequence[StoredFile] = (),
) -> Appeal:
    require_open(actor, edition)
    appeal = Appeal.objects.create(
        edition=edition,
        organisation=actor.organisation,
        entered_by=actor,
        entered_at=clock.now(),
        lodged_at=arrival.instant(),
        grounds=require(grounds, "Give the grounds of the appeal.", field="grounds"),
        reference=reference,
        confidential=confidential,
    )
    appeal.files.set(files)
    summary = f"{actor.organisation} appealed against {edition}."
    record(actor, "appeal.lodged", edition, summary, digest=digest(appeal.grounds))
    _tell(edition, appeal, summary)
    return appeal


@transaction.atomic
def determine(
    actor: User, appeal: Appeal, *, ruling: str, reference: str, determination: str
) -> None:
    """What an upheld appeal directs is then proposed like any other change."""
    edition = appeal.edition
    assert edition
    edition.route.require_planner(actor, "record an appeal's outcome")
    routes.lock(edition.route)
    summary = appeals.rule_on(appeal, ruling, reference, determination)
    record(actor, f"appeal.{ruling}", edition, summary, digest=digest(appeal.determination))
    _tell(edition, appeal, summary)


def _tell(edition: Edition, appeal: Appeal, summary: str) -> None:
    route = edition.route
    to: list[outbox.Recipient] = [
        appeal.organisation,
        *route.operators.all(),
        *route.planners.all(),
    ]
    context = {"edition": edition, "appeal": appeal, "summary": summary}
    outbox.send([*to, *parties.admins()], "consultation/publishing/appeal.txt", context)
