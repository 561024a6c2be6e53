"""Issuing a route's Draft Rules (D2.2.3)."""

from collections.abc import Collection, Sequence

from django.db import transaction

from consultation.cases.models import Case, Consultee, Round
from consultation.cases.services import notices
from consultation.cases.workflow import actions, deadlines, parties, steps
from consultation.cycles import checklist, contents, publication
from consultation.procedures.cycle import REPRESENT
from consultation.publishing import commentary
from consultation.publishing.amendments import PendingChange, PlannedAmendment, plan_for_book
from consultation.publishing.commentary import Length
from consultation.publishing.services import release_edition
from rulebook.models import Edition
from tprflow import clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import record
from tprflow.errors import Refused
from tprflow.mail import outbox

MAIL = "consultation/publishing/published.txt"


def usual_proposals(route_cycle: Case) -> list[Case]:
    """Return the proposals that the planners have not wholly rejected or deferred already."""
    return list(dict.fromkeys(planned.case for planned in planned_amendments(route_cycle, None)))


def planned_amendments(route_cycle: Case, cases: Collection[Case] | None) -> list[PlannedAmendment]:
    """Plan the changes as they were proposed, apart from any already rejected or deferred."""
    dropped = {pk for pk, one in contents.outcomes(route_cycle).items() if not one.is_adopted}
    proposed = [
        PendingChange(change, change.new)
        for change in contents.changes(route_cycle)
        if change.pk not in dropped and (cases is None or change.revision.proposal.case in cases)
    ]
    return plan_for_book(route_cycle.route, route_cycle.timetable, proposed)


def audience(route_cycle: Case) -> list[Organisation]:
    everyone = parties.audience(route_cycle.route, contents.members(route_cycle))
    return [one for one in everyone if one.is_active]


@transaction.atomic
def preview(
    actor: User, route_cycle: Case, cases: Sequence[Case], *, length: Length
) -> commentary.Letter:
    letter = _write(actor, route_cycle, cases, length)[1]
    transaction.set_rollback(True)
    return letter


@transaction.atomic
def issue(
    actor: User,
    route_cycle: Case,
    cases: Sequence[Case],
    *,
    length: Length = Length.LONG,
    seen: str | None = None,
) -> Edition:
    """Issue the Draft Rules. Each person gets one message, however many changes there are."""
    edition, letter = _write(actor, route_cycle, cases, length)
    release_edition(actor, edition, letter, seen=seen)
    for case in contents.members(route_cycle).filter(pk__in=[one.pk for one in cases]):
        steps.take(actor, case, "draft")
    steps.take(actor, route_cycle, "draft", met=True)
    round = Round.objects.create(
        case=route_cycle, edition=edition, sent_by=actor, sent_at=clock.now()
    )
    term, operators = deadlines.term(route_cycle, REPRESENT), audience(route_cycle)
    context = {"edition": edition, "letter": letter}
    for organisation in operators:
        deadline = deadlines.set_for(actor, route_cycle, REPRESENT, term, organisation=organisation)
        consultee = Consultee.objects.create(
            round=round, organisation=organisation, deadline=deadline
        )
        sent = outbox.send([organisation], MAIL, context | {"respond_url": route_cycle.respond_url})
        consultee.notices.set(sent)
    outbox.send(parties.planners(route_cycle), MAIL, context)
    told = wording.listing(notices.reachable(operators)) or "no operator"
    summary = (
        f"Issued the Draft Rules, version {edition.version}, to {told}. "
        f"Representations are due by {wording.when(term.count.due)}. "
        f"{notices.unreachable_warning(operators)}"
    ).strip()
    record(actor, "revision.drafted", route_cycle, summary)
    return edition


@transaction.atomic
def issue_all(
    actor: User, route_cycles: Sequence[Case], *, length: Length = Length.LONG
) -> list[Edition]:
    """Issue several routes' Draft Rules with their usual proposals: all of them or none."""
    actions.lock_every_route()
    actions.lock_cases(
        case
        for one in route_cycles
        for case in (one, *contents.members(one), *publication.changed_apart(one))
    )
    return [issue(actor, one, usual_proposals(one), length=length) for one in route_cycles]


def _write(
    actor: User, route_cycle: Case, cases: Sequence[Case], length: Length
) -> tuple[Edition, commentary.Letter]:
    publication.begin(actor, route_cycle, "draft")
    if not audience(route_cycle):
        raise Refused(f"{route_cycle.route} has no operators to send the Draft Rules to.")
    plan = planned_amendments(route_cycle, cases)
    checklist.require_clear(checklist.before_draft(route_cycle, plan))
    return publication.write(route_cycle, Edition.Kind.DRAFT, plan, REPRESENT, length=length)
