"""Issuing a route's Final Rules (D2.2.5): the board's work becomes decisions, all at once."""

from django.db import transaction

from consultation.cases.models import Answer, Case, Outcome
from consultation.cases.services import decisions
from consultation.cases.workflow import parties, steps
from consultation.cycles import checklist, contents, draft_rules, letters, publication
from consultation.procedures.cycle import APPEAL
from consultation.publishing import commentary, pending
from consultation.publishing.commentary import Length
from consultation.publishing.items import Item, PendingChange, against_book
from consultation.publishing.services import release_edition
from rulebook.models import Edition
from tprflow import clock
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import digest, record
from tprflow.mail import outbox


def items(revision: Case) -> list[Item]:
    """The board's rulings, the undoing of what was withdrawn, and anything carried forward."""
    return _laid(revision, pending.changes_for(revision.route, revision.timetable))


def _laid(revision: Case, waiting: list[PendingChange]) -> list[Item]:
    current = {contents.topic_of(change) for change in contents.changes(revision)}
    withdrawn = [
        PendingChange(one.change, None, adopted=False)
        for one in contents.drafted(revision)
        if contents.topic_of(one.change) not in current
    ]
    ruled = sorted(
        contents.outcomes(revision).values(), key=lambda one: PendingChange.of(one).identity
    )
    return against_book(
        revision.route, revision.timetable, [*withdrawn, *waiting, *map(PendingChange.of, ruled)]
    )


def audience(revision: Case) -> list[Organisation]:
    everyone = {*contents.operators(revision), *draft_rules.audience(revision)}
    return sorted(everyone, key=lambda one: one.name)


@transaction.atomic
def preview(actor: User, revision: Case, *, form: Length) -> commentary.Letter:
    publication.begin(actor, revision, "finalise")
    letter = _write(revision, form)[1]
    transaction.set_rollback(True)
    return letter


@transaction.atomic
def issue(
    actor: User, revision: Case, *, form: Length = Length.LONG, seen: str | None = None
) -> Edition:
    members = publication.begin(actor, revision, "finalise")
    edition, letter = _write(revision, form)
    by_proposal: dict[int | None, list[Outcome]] = {}
    for outcome in contents.outcomes(revision).values():
        by_proposal.setdefault(outcome.change.revision.proposal_id, []).append(outcome)
    for case in members:
        _decide(actor, case, by_proposal[case.proposal_id])
    points = contents.points(revision)
    answers = [point.answer for point in points if point.answer]
    Answer.objects.filter(pk__in=[one.pk for one in answers]).update(issued_at=clock.now())
    release_edition(actor, edition, letter, seen=seen)
    closing = steps.take(actor, revision, "finalise", met=True)
    summary = f"Issued the Final Rules, version {edition.version}. Appeals close at {closing}."
    record(actor, "revision.finalised", revision, summary, digest=digest([a.text for a in answers]))
    context = {"edition": edition, "letter": letter}
    for reply in letters.write(revision, edition, letter, audience(revision), points):
        link = {"letter_url": reply.get_absolute_url()}
        outbox.send([reply.organisation], draft_rules.MAIL, context | link)
    outbox.send(parties.planners(revision), draft_rules.MAIL, context)
    return edition


def _write(revision: Case, form: Length) -> tuple[Edition, commentary.Letter]:
    waiting = pending.changes_for(revision.route, revision.timetable)
    included = _laid(revision, waiting)
    checklist.require_clear(checklist.before_final(revision, included))
    for wish in waiting:
        pending.settle(wish)  # what gave way to a draft rule now does so for good
    return publication.write(revision, Edition.Kind.FINAL, included, APPEAL, form=form)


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
