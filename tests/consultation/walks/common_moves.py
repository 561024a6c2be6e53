"""The steps that every procedure shares. Each takes the walk and a case."""

from datetime import timedelta

from consultation.cases.models import Appeal, Consultee
from consultation.cases.services import appeals, discussion, notices, responses
from consultation.cases.services.outcomes import Ruling
from proposals.models import Change
from tprflow import clock

ON_CHANGES = ("agree", "agree", "counter", "object", "investigate")


def consulted(case):
    return list(Consultee.objects.filter(round=case.rounds.last()).select_related("deadline"))


def changes_of(case):
    return list(Change.objects.filter(revision=case.proposal.current_id)) if case.proposal else []


def seconds(walk):
    return 30 * walk.random.randint(6, 14)


def days_ahead(walk, least, most):
    return clock.today() + timedelta(days=walk.random.randint(least, most))


def stance(walk, verdicts=ON_CHANGES):
    return responses.NewPosition(walk.pick(verdicts), walk.words(), seconds(walk))


def ruling(walk, results):
    return Ruling(walk.pick(results), seconds(walk))


def a_moment_ago(walk, deadline):
    """Often the last moment that was in time."""
    now = clock.now()
    in_time = [deadline.due_at - timedelta(seconds=1)] * 3 if deadline else []
    return min(now, walk.pick([now, *in_time]))


def respond(walk, case, verdict=None):
    asked = consulted(case)
    reply = _reply(walk, case, asked, verdict)
    likely = walk.people_of(one.organisation_id for one in asked)
    _held(walk, reply, walk.on(case, "respond", responses.respond, case, reply, likely=likely))


def enter(walk, case):
    if asked := consulted(case):
        one, reply = walk.pick(asked), _reply(walk, case, asked, files=[walk.file])
        source = {"sender": walk.words(), "received_at": a_moment_ago(walk, one.deadline)}
        named = source | {"organisation": one.organisation}
        _held(walk, reply, walk.on(case, "enter", responses.enter, case, reply, **named))


def _reply(walk, case, asked, verdict=None, files=()):
    verdicts = asked[0].deadline.limit.verdicts if asked and case.number else ON_CHANGES
    said = stance(walk, [verdict] if verdict else verdicts)
    return responses.NewResponse(said, confidential=walk.chance(0.2), files=files)


def _held(walk, reply, response):
    if response:
        held = walk.db.grouped("cases_position", "response_id")[response.pk]
        said = (reply.position.verdict, reply.position.reasons)
        assert {(one.verdict, one.reasons) for one in held} == {said}


def add(walk, case):
    among = notices.addable(case) or [one.organisation for one in walk.operators]
    walk.on(case, "add", notices.add_operators, case, walk.some(among, 2))


def move(walk, case):
    if asked := consulted(case):
        day = asked[0].deadline.due_at.date() + timedelta(days=walk.pick([-7, -1, 1, 7, 7]))
        operators = [one.organisation for one in walk.some(asked)]
        named = {"day": day, "reason": walk.words(), "emergency": walk.chance(0.8)}
        walk.on(case, "move", notices.move_deadline, case, operators=operators, **named)


def discuss(walk, case):
    walk.on(case, "discuss", discussion.comment, case, text=walk.words(), likely=walk.planners)


def appeal(walk, case):
    changes = walk.some(changes_of(case))
    walk.on(case, "appeal", appeals.lodge, case, changes=changes, grounds=walk.words())


def enter_appeal(walk, case):
    named = {
        "changes": walk.some(changes_of(case)),
        "grounds": walk.words(),
        "organisation": walk.pick(walk.operators).organisation,
        "lodged_at": a_moment_ago(walk, case.deadlines.filter(limit_key="appeal").last()),
    }
    walk.on(case, "enter_appeal", appeals.lodge, case, **named)


def determine(walk, case):
    lodged = Appeal.objects.filter(case=case)
    if one := lodged.filter(ruling="").first() or lodged.first():
        results = ("accept", "amend", "reject")
        named = {
            "ruling": walk.pick(["upheld", "upheld", "dismissed", "withdrawn"]),
            "reference": "TTP1",
            "determination": walk.words(),
            "rulings": {change.number: ruling(walk, results) for change in one.changes.all()},
        }
        walk.on(case, "determine", appeals.determine, one, **named)
    else:
        appeal(walk, case)


MOVES = {
    **{one.__name__: one for one in (respond, enter, add, move, discuss)},
    **{one.__name__: one for one in (appeal, enter_appeal, determine)},
    "await_panel": enter_appeal,
    "conclude": determine,
}
