"""The steps of a proposal, and of publishing what is decided."""

from functools import partial

from django.db import transaction

from consultation.cases.dates import in_force, timetables
from consultation.cases.models import Investigation
from consultation.cases.services import appeals, decisions, notices, submissions
from consultation.procedures.amended_rules import AMENDED_RULES
from consultation.publishing import clashes, pending, services
from consultation.publishing.commentary import Length
from proposals import changes, destinations, drafts
from proposals.models import Proposal
from rulebook import editions
from rulebook.models import Edition
from rulebook.network import register
from tests.consultation.walks.common_moves import changes_of, days_ahead, ruling, seconds
from tests.rulebook.network.files import KEY
from tests.world import SAMPLE_PAGE
from tprflow import clock


def live_timetable(walk):
    """One that has a book and has not ended. If there is none, a book is imported for next year."""
    books = editions.for_route(walk.world.route)
    if live := destinations.unended(one.timetable for one in books):
        return walk.pick(live).timetable
    text = SAMPLE_PAGE.read_text(encoding="utf-8")
    imported = walk.world.import_text(text, year=clock.today().year + 1)
    walk.check()
    return imported.timetable


def propose(walk, timetable, authors=None):
    """Drafting is done in the same step, as a draft has no part in any procedure."""

    @transaction.atomic
    def submit(author):
        made = {
            one.target: one for one in (_change(walk, timetable) for _ in range(walk.pick([1, 2])))
        }
        proposal = walk.world.draft(*made.values(), author=author)
        last_day = timetables.span_of(timetable.order).last_day
        drafts.describe(author, proposal, timetable=timetable, planned_date=last_day)
        return _submit(walk, author, proposal)

    likely = authors or walk.pick([walk.planners, walk.operators])
    allowed = [*walk.planners, *walk.operators]
    return walk.by(allowed, f"propose for {timetable}", submit, likely=likely)


def propose_under_d227(walk):
    """An operator's proposal waits, and the planner chooses the procedure in its notice."""
    if case := propose(walk, live_timetable(walk), walk.operators):
        notice = _notice(walk, case.organisation, AMENDED_RULES)
        walk.on(case, "notify", notices.notify, case, notice)


def _change(walk, timetable):
    """The book is small, so that proposals often clash."""
    book = editions.versions_in(editions.base_for(walk.world.route, timetable))
    timed = [one for one in book if one.content.values]
    base, working = walk.pick(timed), changes.Working(seconds(walk))
    column = changes.value_column(base.content)
    match walk.pick(["amend", "amend", "amend", "add", "delete", "srt"]):
        case "add":
            cells = (f"Movement {len(walk.log)}", *base.content.cells[1:])
            place = {"after_id": base.entry_id, "cells": cells, "column": column}
            return changes.to_entry(base.content, working, **place)
        case "delete" if len(timed) > 3:
            return changes.deleting(base)
        case "srt":
            known = register.latest([KEY]).get(KEY)
            action = "amend" if known and known.seconds else "add"
            return changes.to_srt(KEY, action, working, known=known)
    return changes.to_entry(base.content, working, base=base, column=column)


def _notice(walk, proposer, procedure=None):
    others = [one.organisation for one in walk.operators if one.organisation != proposer]
    if procedure == AMENDED_RULES:
        chosen = {"procedure": procedure, "period": walk.pick([None, 3, 15])}
        return notices.Notice(walk.some(others), walk.chance(0.5), walk.words(), **chosen)
    urgent = {"shortened": {walk.pick(["respond", "decide", "appeal"]): 2}, "emergency": "A slip."}
    urgency = urgent if walk.chance(0.1) else {}
    return notices.Notice(walk.some(others), walk.chance(0.5), walk.words(), **urgency)


def acknowledge(walk, case):
    walk.on(case, "acknowledge", notices.acknowledge, case)


def notify(walk, case):
    walk.on(case, "notify", notices.notify, case, _notice(walk, case.organisation, case.procedure))


def revise(walk, case):
    """A revision that is left as a draft is submitted the next time."""
    if case.proposal.draft or (
        walk.on(case, "revise", submissions.start_revision, case) and walk.chance(0.8)
    ):
        walk.on(walk.case(case.pk), "revise", partial(_resubmit, walk), case.proposal)


@transaction.atomic
def _resubmit(walk, author, proposal):
    if first := drafts.open_draft(author, proposal).changes.first():
        drafts.replace_change(author, proposal, first.number, _change(walk, proposal.timetable))
    drafts.describe(author, proposal, what_changed="A new value.")
    return _submit(walk, author, proposal)


def _submit(walk, author, proposal):
    walk.locks.held.clear()  # in real use, drafting has transactions of its own
    return submissions.submit(author, proposal, _notice(walk, author.organisation))


def withdraw(walk, case):
    walk.on(case, "withdraw", submissions.withdraw, case, reason=walk.words())


def decide(walk, case):
    results = ("accept", "accept", "amend", "amend", "reject", "defer")
    if (case.procedure_key, "follow_up") not in walk.reached:
        results = ("amend",)  # which leaves something to follow up
    operators = [one.organisation for one in walk.operators]
    inquiry = decisions.NewInvestigation(
        operators, walk.words(), operators[:1], days_ahead(walk, 0, 30)
    )
    judgement = decisions.NewDecision(
        {change.number: ruling(walk, results) for change in changes_of(case)},
        *(walk.words(), ["c"], walk.words()),
        answers={one.pk: "Considered." for one in operators},
        defer_to=timetables.after(case.timetable),
        investigation=inquiry if walk.chance(0.25) else None,
    )
    walk.on(case, "decide", decisions.decide, case, judgement)


def follow(walk, case):
    if inquiry := Investigation.objects.filter(decision__case=case, reported_at=None).first():
        walk.on(case, "follow_up", decisions.record_findings, inquiry, findings=walk.words())
    else:
        walk.on(case, "follow_up", decisions.consult_again, case)


def submit_what_was_carried(walk):
    carried = Proposal.objects.filter(serial=None, discarded=False).exclude(follows=None)
    if proposal := carried.order_by("pk").first():
        authors = walk.people_of([proposal.organisation_id]) or walk.planners
        if walk.chance(0.3):
            walk.by(authors, "discard a carried draft", drafts.discard, proposal)
        else:
            notice = _notice(walk, proposal.organisation)
            walk.by(authors, "submit a carried draft", submissions.submit, proposal, notice)


def publish(walk):
    if books := [one for one in pending.next_editions() if one.base]:
        book = walk.pick(books)
        cases = walk.some(dict.fromkeys(item.case for item in book.plan))
        settle_clashes(walk, partial(pending.planned_amendments, book.route, book.timetable))
        day = days_ahead(walk, 0, 90)
        if walk.chance(0.8):
            day = in_force.window_for_next(book.route, book.timetable).nearest(day)
        order = services.AmendedEdition(book.base, cases, day, walk.pick(Length))
        what = f"publish {', '.join(map(str, cases))} on {book.base}"
        walk.by([walk.world.admin], what, services.publish, order, goal=("change", "publish"))


def settle_clashes(walk, make_plan):
    for change in [item.change for item in make_plan() if item.clashes]:
        named = {"publish": walk.chance(0.7), "reason": walk.words()}
        what = f"settle a clash in {change.revision.proposal} change {change.number}: {named}"
        arguments = (clashes.settle, walk.world.route, make_plan, change.pk)
        walk.by([walk.world.admin, *walk.planners], what, *arguments, **named)


def appeal_against_an_edition(walk):
    edition = Edition.objects.order_by("pk").last()
    if lodged := edition.appeals.filter(ruling="").first():
        named = {"ruling": "dismissed", "reference": "TTP2", "determination": walk.words()}
        walk.by(walk.planners, f"determine {lodged}", appeals.determine, lodged, **named)
    elif edition.based_on_id:
        lodge = partial(appeals.lodge, grounds=walk.words())
        walk.by(walk.operators, f"appeal against {edition}", lodge, edition)


MOVES = {one.__name__: one for one in (acknowledge, notify, revise, withdraw, decide)}
MOVES["follow_up"] = follow
