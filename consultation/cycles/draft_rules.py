"""Issuing a route's Draft Rules (D2.2.3)."""

from collections.abc import Collection, Sequence

from django.db import transaction

from consultation.cases import deadlines, locks, notices, parties, steps
from consultation.cases.models import Case, Consultee, Round
from consultation.cycles import checklist, issuing
from consultation.cycles import revision as contents
from consultation.procedures.cycle import REPRESENT
from consultation.publishing import commentary, releasing
from consultation.publishing.commentary import Form
from consultation.publishing.items import Item, Wish, lay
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
        Wish(change, change.new)
        for change in contents.changes(revision)
        if change.pk not in dropped and (cases is None or change.revision.proposal.case in cases)
    ]
    return lay(revision.route, revision.timetable, wishes)


def audience(revision: Case) -> list[Organisation]:
    """The route's operators, and any other that proposed or was notified of a change."""
    told = {one for case in contents.members(revision) for one in parties.notified(case)}
    everyone = {*revision.route.operators.all(), *told}
    return sorted((one for one in everyone if one.is_active), key=lambda one: one.name)


@transaction.atomic
def preview(actor: User, revision: Case, cases: Sequence[Case], *, form: Form) -> commentary.Letter:
    letter = _write(actor, revision, cases, form)[1]
    transaction.set_rollback(True)
    return letter


@transaction.atomic
def issue(
    actor: User,
    revision: Case,
    cases: Sequence[Case],
    *,
    form: Form = Form.LONG,
    seen: str | None = None,
) -> Edition:
    """Each person gets one message, however many changes there are."""
    edition, letter = _write(actor, revision, cases, form)
    releasing.release(actor, edition, letter, seen=seen)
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
def issue_all(actor: User, revisions: Sequence[Case], *, form: Form = Form.LONG) -> list[Edition]:
    """Several routes with their usual proposals: all of them, or none."""
    locks.every_route()
    locks.cases(
        case
        for one in revisions
        for case in (one, *contents.members(one), *issuing.changed_apart(one))
    )
    return [issue(actor, one, usual_proposals(one), form=form) for one in revisions]


def _write(
    actor: User, revision: Case, cases: Sequence[Case], form: Form
) -> tuple[Edition, commentary.Letter]:
    issuing.begin(actor, revision, "draft")
    if not audience(revision):
        raise Refused(f"{revision.route} has no operators to send the Draft Rules to.")
    included = items(revision, cases)
    checklist.require_clear(checklist.before_draft(revision, included))
    return issuing.write(revision, Edition.Kind.DRAFT, included, REPRESENT, form=form)
