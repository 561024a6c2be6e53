"""Five routes in the same twice-yearly revision, at different stages of it."""

from copy import copy
from datetime import date

from consultation.cases.models import Case, Position
from consultation.cases.services import appeals, decisions, notices
from consultation.cases.services.responses import NewPosition, Provenance
from consultation.cycles import dates, final_rules, representations, sheet
from consultation.cycles.models import ReplyLetter
from rulebook import routes
from rulebook.models import Route
from tests.consultation.cycles.conftest import Cycling
from tests.world import SAMPLE_PAGE
from tprflow import clock


class Revising(Cycling):
    """One route's part in a cycle that is already planned."""

    def __init__(self, world, cycle):
        self.world, self.cycle = world, cycle
        self.route_cycle = Case.objects.get(procedure_key="revision", route=world.route)


def build(scene, until):
    world, say, metro = scene.world, scene.say, scene.world.metro
    elsewhere = [
        _on_new_route(world, name) for name in ("Kent", "Sussex", say("Western"), "London")
    ]
    cycle = dates.plan(world.admin, date(2023, 12, 10))
    drafting = Revising(world, cycle)
    *issued, clashing = [Revising(one, cycle) for one in elsewhere]
    answering, ruled, final = issued
    for one in (drafting, clashing, *issued):
        one.propose()
    clash = clashing.propose(clashing.world.amendment(200))
    draft_rules, *_ = [one.issue_draft() for one in issued]

    [change], unchanged = answering.changes(), answering.world.entry("any other").entry_id
    said = representations.NewRepresentations(
        {change.pk: NewPosition("object", say("Too tight"))},
        {unchanged: NewPosition("object", say("Out of date"))},
    )
    source = Provenance(clock.now(), "", True, [scene.page(metro)])
    response = representations.respond(metro, answering.route_cycle, said, source)
    more_time = {"day": date(2022, 12, 9), "reason": say("Short of staff")}
    notices.move_deadline(
        world.planner, answering.route_cycle, operators=[metro.organisation], **more_time
    )

    final.respond(metro, {final.changes()[0]: ("object", say("Too slow"))})
    final.rule(answer=say("It was measured"))
    ruled.rule()
    world.move_to(until)
    # Or it would be too late for Draft Rules. The windows that have closed stay closed.
    later = {"day": date(2022, 12, 16), "reason": say("A late draft")}
    dates.move_milestone(world.admin, cycle.milestones.get(key="D-54"), **later)
    decisions.deferral_targets(cycle.timetable)  # the first form to offer them would store them
    final_edition = final_rules.issue(world.admin, final.route_cycle)
    appeal = appeals.lodge(
        metro, final_edition, grounds=say("Not consulted"), confidential=True, files=source.files
    )
    scene.name(
        cycle=cycle,
        drafting=drafting.route_cycle,
        clashing=clashing.route_cycle,
        cycle_clash=clash.proposal.current.changes.get(),
        answering=answering.route_cycle,
        draft_rules=draft_rules,
        drafted=change,
        drafted_as=sheet.reference(change),
        unchanged=unchanged,
        objection=Position.objects.get(unchanged__entry=unchanged),
        representation=response,
        confidence=source.files[0],
        ruled=ruled.route_cycle,
        finalised=final.route_cycle,
        final=final_edition,
        letter=ReplyLetter.objects.get(organisation=metro.organisation),
        edition_appeal=appeal,
    )


def _on_new_route(world, name):
    """The same cast and shorthand, on a route where only Metro runs."""
    there, staff = copy(world), {"planners": [world.planner]}
    there.route = routes.save(
        world.admin, Route(), name=name, operators=[world.metro.organisation], **staff
    )
    there.baseline = world.import_text(SAMPLE_PAGE.read_text("utf-8"), route=name)
    return there
