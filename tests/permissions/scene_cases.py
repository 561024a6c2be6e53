"""Wessex proposals, one at each stage of the change procedure."""

from datetime import date

from consultation.cases.services import (
    appeals,
    decisions,
    discussion,
    evidence,
    notices,
    submissions,
)
from consultation.cases.services.outcomes import Ruling
from consultation.cases.services.responses import NewPosition
from proposals import calculations, changes, drafts
from proposals.assurance import Mark
from proposals.methodology.calculators import CALCULATORS

_PARTS = ("title", "reason", "infrastructure", "rolling_stock", "remedies", "impact")


def build(scene):
    _published(scene)
    _drafts(scene)
    _undecided(scene)
    _decided(scene)


def _draft(scene, author, *made):
    said = {part: scene.say(f"The {part.replace('_', ' ')}") for part in _PARTS}
    proposal = scene.world.draft(*made, author=author, **said)
    drafts.attach(author, proposal, [scene.page(author)], scene.say("Timings"))
    return proposal


def _notified(scene, *made):
    """A planner's, of which only Metro is told."""
    world = scene.world
    notice = notices.Notice([world.metro.organisation], comments=scene.say("Please look"))
    return submissions.submit(world.planner, _draft(scene, world.planner, *made), notice)


def _accepted(scene, *made):
    case = _notified(scene, *made)
    scene.world.respond(case, scene.world.metro)
    scene.world.decide(case, reasons=scene.say("It is sound"))
    return case


def _calculated(scene, technical_s):
    base, result = scene.world.entry(), CALCULATORS["junction_margin"].run
    [record] = calculations.records(result({"technical_s": technical_s}))
    cells = (scene.say("Up train off the Feltham line"), *base.content.cells[1:])
    working, reason = calculations.working(record), scene.say("It takes longer")
    return changes.to_entry(base.content, working, cells=cells, base=base, column=2, reason=reason)


def _published(scene):
    world = scene.world
    dwell = world.entry("other trains")
    first, second = (_accepted(scene, world.amendment(s, entry=dwell)) for s in (60, 90))
    reworded = world.amendment(230, entry=world.entry("any other"))
    reworded.content["cells"][1] = scene.say("Any second move")
    edition = world.publish(first, _accepted(scene, reworded))
    ready = _accepted(scene, world.amendment(150, entry=world.entry("terminating trains")))
    scene.name(
        book=edition,
        book_timetable=edition.timetable,
        rule=world.entry().entry_id,
        other_rule=world.entry("any other").entry_id,
        clash=second.proposal.current.changes.get(),
        accepted=ready.proposal,
        accepted_case=ready,
    )


def _drafts(scene):
    world = scene.world
    draft = _draft(scene, world.metro, _calculated(scene, 193))
    departing = world.amendment(172, 240, departure=scene.say("To be safe"))
    scene.name(
        draft=draft,
        draft_revision=draft.draft,
        draft_evidence=draft.draft.evidence.get(),
        draft_working=draft.draft.changes.get(),
        our_draft=_draft(scene, world.planner, departing),
        departing=_draft(scene, world.metro, world.amendment(172, 240)),
    )


def _undecided(scene):
    world, say = scene.world, scene.say
    received = submissions.submit(world.metro, _draft(scene, world.metro))
    mark = Mark("warning", say("A small sample"))
    evidence.assess(
        world.planner, received.proposal, model=mark, train_setup=mark, calculations=mark
    )
    consulting, deciding = _notified(scene, _calculated(scene, 200)), _notified(scene)
    evidence.add(world.planner, consulting, [scene.page(world.planner)], say("More timings"))
    world.respond(deciding, world.metro)
    withdrawn = _notified(scene)
    submissions.withdraw(world.planner, withdrawn, reason=say("Overtaken"))
    scene.name(
        received=received.proposal,
        received_case=received,
        received_evidence=received.proposal.current.evidence.get(),
        consulting=consulting.proposal,
        evidence=consulting.proposal.current.evidence.first(),
        evidence_file=consulting.proposal.current.evidence.first().file,
        working=consulting.proposal.current.changes.get(),
        deciding=deciding.proposal,
        withdrawn=withdrawn.proposal,
    )


def _decided(scene):
    """Change 1 is amended. Change 2 is deferred for a joint investigation, and appealed."""
    world, say, metro = scene.world, scene.say, scene.world.metro
    case = _notified(scene, world.amendment(), world.amendment(entry=world.entry("any other")))
    private = {"confidential": True, "files": [scene.page(metro)]}
    asking = {2: NewPosition("investigate", say("Let us look"))}
    response = world.respond(
        case, metro, "counter", say("Allow more"), 240, exceptions=asking, **private
    )
    exposed = world.respond(
        case,
        metro,
        "counter",
        say("Allow a little more"),
        240,
        exceptions=asking,
        confidential=False,
    )
    exposed.is_confidentiality_chosen = False  # as the first release stored it
    exposed.save()
    comment = discussion.comment(metro, case, text=say("A question"), **private)
    asker = [metro.organisation]
    world.decide(
        case,
        rulings={1: Ruling("amend", 240), 2: Ruling("defer")},
        reasons=say("On the evidence"),
        weighing=say("Performance first"),
        answers={metro.organisation_id: say("Granted")},
        investigation=decisions.NewInvestigation(
            asker, say("Time ten trains"), asker, date(2023, 1, 9)
        ),
        defer_to=case.timetable,
    )
    first, second = case.proposal.current.changes.all()
    appeal = appeals.lodge(
        metro, case, changes=[second], grounds=say("Unfair"), reference=say("TTP"), **private
    )
    scene.decided = case
    scene.name(
        decided=case.proposal,
        decided_case=case,
        amended=first,
        response=response,
        exposed=exposed,
        comment=comment,
        appeal=appeal,
        private=private["files"][0],
    )
