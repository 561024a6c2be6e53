"""Issuing a route's Final Rules (D2.2.5): the board's work becomes decisions, all at once."""

from django.db import transaction

from consultation.cases.models import Answer, Case, Outcome
from consultation.cases.services import decisions
from consultation.cases.workflow import parties, steps
from consultation.cycles import checklist, contents, draft_rules, letters, publication
from consultation.procedures.cycle import APPEAL
from consultation.publishing import commentary, pending
from consultation.publishing.amendments import PendingChange, PlannedAmendment, plan_for_book
from consultation.publishing.commentary import Length
from consultation.publishing.services import release_edition
from rulebook.models import Edition
from tprflow import clock
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import digest, record
from tprflow.mail import outbox


def planned_amendments(route_cycle: Case) -> list[PlannedAmendment]:
    """The board's rulings, the undoing of what was withdrawn, and anything carried forward."""
    return _laid(route_cycle, pending.changes_for(route_cycle.route, route_cycle.timetable))


def _laid(route_cycle: Case, waiting: list[PendingChange]) -> list[PlannedAmendment]:
    current = {contents.topic_of(change) for change in contents.changes(route_cycle)}
    withdrawn = [
        PendingChange(one.change, None, adopted=False)
        for one in contents.drafted(route_cycle)
        if contents.topic_of(one.change) not in current
    ]
    ruled = sorted(
        contents.outcomes(route_cycle).values(), key=lambda one: PendingChange.of(one).identity
    )
    return plan_for_book(
        route_cycle.route,
        route_cycle.timetable,
        [*withdrawn, *waiting, *map(PendingChange.of, ruled)],
    )


def audience(route_cycle: Case) -> list[Organisation]:
    everyone = {*contents.operators(route_cycle), *draft_rules.audience(route_cycle)}
    return sorted(everyone, key=lambda one: one.name)


@transaction.atomic
def preview(actor: User, route_cycle: Case, *, length: Length) -> commentary.Letter:
    publication.begin(actor, route_cycle, "finalise")
    letter = _write(route_cycle, length)[1]
    transaction.set_rollback(True)
    return letter


@transaction.atomic
def issue(
    actor: User, route_cycle: Case, *, length: Length = Length.LONG, seen: str | None = None
) -> Edition:
    members = publication.begin(actor, route_cycle, "finalise")
    edition, letter = _write(route_cycle, length)
    by_proposal: dict[int | None, list[Outcome]] = {}
    for outcome in contents.outcomes(route_cycle).values():
        by_proposal.setdefault(outcome.change.revision.proposal_id, []).append(outcome)
    for case in members:
        _decide(actor, case, by_proposal[case.proposal_id])
    points = contents.representations(route_cycle)
    answers = [representation.answer for representation in points if representation.answer]
    Answer.objects.filter(pk__in=[one.pk for one in answers]).update(issued_at=clock.now())
    release_edition(actor, edition, letter, seen=seen)
    closing = steps.take(actor, route_cycle, "finalise", met=True)
    summary = f"Issued the Final Rules, version {edition.version}. Appeals close at {closing}."
    record(
        actor, "revision.finalised", route_cycle, summary, digest=digest([a.text for a in answers])
    )
    context = {"edition": edition, "letter": letter}
    for reply in letters.write(route_cycle, edition, letter, audience(route_cycle), points):
        link = {"letter_url": reply.get_absolute_url()}
        outbox.send([reply.organisation], draft_rules.MAIL, context | link)
    outbox.send(parties.planners(route_cycle), draft_rules.MAIL, context)
    return edition


def _write(route_cycle: Case, length: Length) -> tuple[Edition, commentary.Letter]:
    waiting = pending.changes_for(route_cycle.route, route_cycle.timetable)
    plan = _laid(route_cycle, waiting)
    checklist.require_clear(checklist.before_final(route_cycle, plan))
    for wish in waiting:
        pending.settle(wish)  # what gave way to a draft rule now does so for good
    return publication.write(route_cycle, Edition.Kind.FINAL, plan, APPEAL, length=length)


def _decide(actor: User, case: Case, ruled: list[Outcome]) -> None:
    last = max(ruled, key=lambda one: one.pk)
    decisions.write(
        actor,
        case,
        decided_by=last.ruled_by,
        reasons="\n\n".join(dict.fromkeys(one.reasons for one in ruled)),
        criteria=[letter for one in ruled for letter in one.criteria],
        weighing="\n\n".join(dict.fromkeys(one.weighing for one in ruled)),
        results=ruled,
        appeal_deadline=steps.take(actor, case, "finalise"),
    )
