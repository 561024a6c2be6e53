"""Issuing a route's Final Rules (D2.2.5).

The board's rulings become decisions, and each operator gets a letter that answers it.
"""

from django.db import transaction
from django.template.loader import render_to_string
from django.utils.text import slugify

from consultation.cases.models import Answer, Case, Outcome, Response
from consultation.cases.services import decisions
from consultation.cases.workflow import parties, steps
from consultation.cycles import checklist, contents, draft_rules, publication
from consultation.cycles.contents import Representation
from consultation.cycles.models import ReplyLetter
from consultation.procedures.cycle import APPEAL
from consultation.procedures.table import WITHDRAWN
from consultation.publishing import commentary, pending
from consultation.publishing.amendments import (
    PendingChange,
    PlannedAmendment,
    identity,
    plan_for_book,
)
from consultation.publishing.commentary import Length
from consultation.publishing.services import release_edition
from rulebook.models import Edition
from tprflow import clock
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import digest, record
from tprflow.documents.services import freeze_document
from tprflow.mail import outbox


def planned_amendments(route_cycle: Case) -> list[PlannedAmendment]:
    """Plan the board's rulings, the undoing of withdrawn changes, and any carried changes."""
    return _plan(route_cycle, pending.changes_for(route_cycle.route, route_cycle.timetable))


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
    representations = contents.representations(route_cycle)
    answers = [one.answer for one in representations if one.answer]
    Answer.objects.filter(pk__in=[one.pk for one in answers]).update(issued_at=clock.now())
    release_edition(actor, edition, letter, seen=seen)
    closing = steps.take(actor, route_cycle, "finalise", met=True)
    summary = f"Issued the Final Rules, version {edition.version}. Appeals close at {closing}."
    answered = digest([one.text for one in answers])
    record(actor, "revision.finalised", route_cycle, summary, digest=answered)
    context = {"edition": edition, "letter": letter}
    for reply in _write_replies(route_cycle, edition, letter, representations):
        link = {"letter_url": reply.get_absolute_url()}
        outbox.send([reply.organisation], draft_rules.MAIL, context | link)
    outbox.send(parties.planners(route_cycle), draft_rules.MAIL, context)
    return edition


def _write(route_cycle: Case, length: Length) -> tuple[Edition, commentary.Letter]:
    waiting = pending.changes_for(route_cycle.route, route_cycle.timetable)
    plan = _plan(route_cycle, waiting)
    checklist.require_clear(checklist.before_final(route_cycle, plan))
    for change in waiting:
        pending.settle(change)  # a change that gave way to a draft rule is set aside for good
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


def _plan(route_cycle: Case, waiting: list[PendingChange]) -> list[PlannedAmendment]:
    current = {identity(change) for change in contents.changes(route_cycle)}
    withdrawn = [
        PendingChange(one.change, None, adopted=False)
        for one in contents.drafted(route_cycle)
        if identity(one.change) not in current
    ]
    outcomes = sorted(contents.outcomes(route_cycle).values(), key=lambda one: identity(one.change))
    ruled = [PendingChange.from_outcome(one) for one in outcomes]
    return plan_for_book(route_cycle.route, route_cycle.timetable, [*withdrawn, *waiting, *ruled])


def _write_replies(
    route_cycle: Case, edition: Edition, letter: commentary.Letter, made: list[Representation]
) -> list[ReplyLetter]:
    decided: dict[contents.Topic, Outcome] = {
        identity(one.change): one for one in contents.outcomes(route_cycle).values()
    }
    drafted = {one.change_id: one for one in contents.drafted(route_cycle)}
    made = [*made, *_on_withdrawn_proposals(route_cycle)]
    on_the_draft = Response.objects.filter(consultee__round__case=route_cycle)
    responded = set(on_the_draft.values_list("organisation", flat=True))
    replies = []
    for organisation in audience(route_cycle):
        own = [one for one in made if one.organisation == organisation]
        context = {
            "letter": letter,
            "organisation": organisation,
            "has_responded": bool(own) or organisation.pk in responded,
            "objections": [
                (r, decided.get(r.topic), drafted.get(r.position.change_id or 0, r.position.change))
                for r in own
                if r.position.is_objection
            ],
            "agreed": [(r, decided.get(r.topic)) for r in own if not r.position.is_objection],
            "proposed": [
                one
                for one in decided.values()
                if one.change.revision.proposal.organisation_id == organisation.pk
            ],
        }
        name = "{}-{}-v{}-letter-{}.pdf".format(*edition.address, slugify(organisation.name))
        pdf = freeze_document(name, render_to_string("consultation/cycles/letter.html", context))
        replies.append(edition.letters.create(organisation=organisation, document=pdf))
    return replies


def _on_withdrawn_proposals(route_cycle: Case) -> list[Representation]:
    """An answer that a planner drafted before the withdrawal is never issued, so it is left out."""
    withdrawn = route_cycle.kind.members().filter(stage_key=WITHDRAWN.key)
    return [
        Representation(one.position, None)
        for case in withdrawn.select_related("proposal").order_by("proposal__serial")
        for one in contents.representations_on(case.proposed)
    ]
