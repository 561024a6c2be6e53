"""Issuing a route's Draft Rules (D2.2.3)."""

from collections.abc import Collection, Sequence

from django.db import transaction

from consultation.cases.models import Case, Consultee, Round
from consultation.cases.services import notices
from consultation.cases.workflow import actions, deadlines, parties, steps
from consultation.cycles import checklist, contents, publication
from consultation.procedures.cycle import REPRESENT
from consultation.publishing import commentary
from consultation.publishing.commentary import Length
from consultation.publishing.items import Item, PendingChange, against_book
from consultation.publishing.services import release_edition
from rulebook.models import Edition
from tprflow import clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import record
from tprflow.errors import Refused
from tprflow.mail import outbox

MAIL = "consultation/publishing/published.txt"


def usual_proposals(revision: Case) -> list[Case]:
    """All but those that the planners have already wholly rejected or deferred."""
    return list(dict.fromkeys(item.case for item in items(revision, None)))


def items(revision: Case, cases: Collection[Case] | None) -> list[Item]:
    """The changes as proposed, less any that the planners have already rejected or deferred."""
    dropped = {pk for pk, one in contents.outcomes(revision).items() if not one.is_adopted}
    wishes = [
        PendingChange(change, change.new)
        for change in contents.changes(revision)
        if change.pk not in dropped and (cases is None or change.revision.proposal.case in cases)
    ]
    return against_book(revision.route, revision.timetable, wishes)


def audience(revision: Case) -> list[Organisation]:
    """The route's operators, and any other that proposed or was notified of a change."""
    told = {one for case in contents.members(revision) for one in parties.notified(case)}
    everyone = {*revision.route.operators.all(), *told}
    return sorted((one for one in everyone if one.is_active), key=lambda one: one.name)


@transaction.atomic
def preview(
    actor: User, revision: Case, cases: Sequence[Case], *, form: Length
) -> commentary.Letter:
    letter = _write(actor, revision, cases, form)[1]
    transaction.set_rollback(True)
    return letter


@transaction.atomic
def issue(
    actor: User,
    revision: Case,
    cases: Sequence[Case],
    *,
    form: Length = Length.LONG,
    seen: str | None = None,
) -> Edition:
    """Each person gets one message, however many changes there are."""
    edition, letter = _write(actor, revision, cases, form)
    release_edition(actor, edition, letter, seen=seen)
    for case in contents.members(revision).filter(pk__in=[one.pk for one in cases]):
        steps.take(actor, case, "draft")
    steps.take(actor, revision, "draft", met=True)
    round = Round.objects.create(case=revision, edition=edition, sent_by=actor, sent_at=clock.now())
    term, operators = deadlines.term(revision, REPRESENT), audience(revision)
    context = {"edition": edition, "letter": letter}
    for organisation in operators:
        deadline = deadlines.set_for(actor, revision, REPRESENT, term, organisation=organisation)
        consultee = Consultee.objects.create(
            round=round, organisation=organisation, deadline=deadline
        )
        sent = outbox.send([organisation], MAIL, context | {"respond_url": revision.respond_url})
        consultee.notices.set(sent)
    outbox.send(parties.planners(revision), MAIL, context)
    told = wording.listing(notices.reachable(operators)) or "no operator"
    summary = (
        f"Issued the Draft Rules, version {edition.version}, to {told}. "
        f"Representations are due by {wording.when(term.count.due)}. "
        f"{notices.unreachable_warning(operators)}"
    ).strip()
    record(actor, "revision.drafted", revision, summary)
    return edition


@transaction.atomic
def issue_all(
    actor: User, revisions: Sequence[Case], *, form: Length = Length.LONG
) -> list[Edition]:
    """Several routes with their usual proposals: all of them, or none."""
    actions.lock_every_route()
    actions.lock_cases(
        case
        for one in revisions
        for case in (one, *contents.members(one), *publication.changed_apart(one))
    )
    return [issue(actor, one, usual_proposals(one), form=form) for one in revisions]


def _write(
    actor: User, revision: Case, cases: Sequence[Case], form: Length
) -> tuple[Edition, commentary.Letter]:
    publication.begin(actor, revision, "draft")
    if not audience(revision):
        raise Refused(f"{revision.route} has no operators to send the Draft Rules to.")
    included = items(revision, cases)
    checklist.require_clear(checklist.before_draft(revision, included))
    return publication.write(revision, Edition.Kind.DRAFT, included, REPRESENT, form=form)
