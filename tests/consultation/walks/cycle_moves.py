"""The steps of a route's twice-yearly revision."""

from datetime import timedelta
from functools import partial

from consultation.calendar.milestones import DRIVING, usual_change_date
from consultation.cases.dates import timetables
from consultation.cases.models import Case, Cycle
from consultation.cases.services.responses import Provenance
from consultation.cycles import board, contents, dates, draft_rules, final_rules, representations
from rulebook import editions
from tests.consultation.walks import common_moves, proposal_moves, surroundings
from tests.consultation.walks.common_moves import a_moment_ago, consulted, ruling, stance
from tprflow import clock


def plan(walk):
    entered = set(Cycle.objects.values_list("change_date", flat=True))
    years = range(clock.today().year, clock.today().year + 20)
    days = (usual_change_date(y, period) for y in years for period in ("principal", "subsidiary"))
    day = next(d for d in days if d not in entered and d > clock.today() + timedelta(weeks=65))
    walk.by([walk.world.admin], f"plan {day}", dates.plan, day, goal=("revision", "plan"))


def propose(walk):
    route_cycles = Case.objects.filter(procedure_key="revision").order_by("pk")
    if route_cycle := route_cycles.exclude(stage_key__in=["decided", "closed"]).last():
        proposal_moves.propose(walk, route_cycle.timetable)
    else:
        plan(walk)


def move_a_date(walk):
    if cycle := Cycle.objects.last():
        admin, shift = [walk.world.admin], timedelta(weeks=walk.pick([-1, 1, 1]))
        if walk.chance(0.3):
            named = {"day": cycle.change_date + shift, "reason": walk.words()}
            walk.by(admin, f"move the {cycle}: {named}", dates.move_change_date, cycle, **named)
        else:
            one = cycle.milestones.get(key=walk.pick(DRIVING))
            named = {"day": one.day + shift, "reason": walk.words()}
            walk.by(admin, f"move {one.key}: {named}", dates.move_milestone, one, **named)


def draft(walk, route_cycle):
    _leave_time(walk, route_cycle, "D-54")
    cases = [one for one in draft_rules.usual_proposals(route_cycle) if walk.chance(0.9)]
    proposal_moves.settle_clashes(walk, partial(draft_rules.planned_amendments, route_cycle, cases))
    walk.on(route_cycle, "draft", draft_rules.issue, route_cycle, cases)


def _leave_time(walk, route_cycle, key):
    """An admin who is so late has to move the dates before anything can be issued."""
    milestones, soonest = route_cycle.timetable.cycle.milestones, clock.today() + timedelta(weeks=2)
    if milestones.get(key=key).day < soonest:
        for weeks, later in reversed(list(enumerate(DRIVING[DRIVING.index(key) :]))):
            one, day = milestones.get(key=later), soonest + timedelta(weeks=weeks)
            if one.day < day:
                move = partial(dates.move_milestone, day=day, reason="It is late.")
                walk.by([walk.world.admin], f"move {later} to {day}", move, one)


def respond(walk, route_cycle):
    arguments = (route_cycle, _submission(walk, route_cycle), Provenance(clock.now()))
    walk.on(
        route_cycle, "respond", representations.respond, *arguments, likely=walk.world.operators
    )


def enter(walk, route_cycle):
    if asked := consulted(route_cycle):
        one = walk.pick(asked)
        source = Provenance(a_moment_ago(walk, one.deadline), walk.words(), files=[walk.file])
        service = partial(representations.respond, on_behalf_of=one.organisation)
        walk.on(route_cycle, "enter", service, route_cycle, _submission(walk, route_cycle), source)


def _submission(walk, route_cycle):
    changed = walk.some(representations.open_changes(route_cycle))
    entries = walk.some(editions.versions_in(walk.world.baseline), 1) * walk.chance(0.3)
    return representations.NewRepresentations(
        {one.change_id: stance(walk) for one in changed},
        {one.entry_id: stance(walk, ["object"]) for one in entries},
        agree_to_the_rest=walk.chance(0.6),
    )


def rule(walk, route_cycle, *, on_all=False):
    rows = board.rows(route_cycle)
    chosen = [row for row in rows if not row.outcome] if on_all else walk.some(rows)
    for row in chosen:
        rulings = {row.change.pk: ruling(walk, ["accept", "accept", "amend", "reject", "defer"])}
        grounds = board.Grounds(
            walk.words(), ["c"], "Weighed.", timetables.after(route_cycle.timetable)
        )
        walk.on(route_cycle, "rule", board.rule, route_cycle, rulings, grounds)
    if open_points := [
        one.position.pk for one in contents.representations(route_cycle) if one.is_unanswered
    ]:
        answers = dict.fromkeys(open_points, walk.words())
        walk.on(route_cycle, "rule", board.answer, route_cycle, answers, carried=open_points[:1])


def finalise(walk, route_cycle):
    if route_cycle.stage_key == "considering" and walk.chance(0.9):
        _leave_time(walk, route_cycle, "D-41")
        rule(walk, route_cycle, on_all=True)
        proposal_moves.settle_clashes(walk, partial(final_rules.planned_amendments, route_cycle))
    if not walk.on(route_cycle, "finalise", final_rules.issue, route_cycle):
        _unblock(walk, route_cycle)


def _unblock(walk, route_cycle):
    if waiting := contents.members(route_cycle).filter(stage_key="consulting").first():
        surroundings.to_deadline(walk, waiting)
    elif walk.chance(0.5):
        rule(walk, route_cycle)


def carry_along(walk, member):
    """A proposal reaches the Draft or Final Rules only with its revision."""
    route_cycle = contents.route_cycle_of(member)
    onward = {"proposing": draft, "drafting": draft, "considering": finalise}
    onward.get(route_cycle.stage_key, surroundings.to_deadline)(walk, route_cycle)


MEMBER_MOVES = proposal_moves.MOVES | {"draft": carry_along, "finalise": carry_along}
MOVES = {one.__name__: one for one in (draft, respond, enter, rule, finalise, common_moves.move)}
