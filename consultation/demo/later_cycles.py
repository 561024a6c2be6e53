"""The cycles after the Ely to Peterborough story, played as far as today."""

from datetime import date, timedelta

from consultation.cases.models import Result, Verdict
from consultation.cases.services.responses import Stance
from consultation.cycles import contents, dates, draft_rules, final_rules
from consultation.cycles.representations import Submission
from consultation.demo.cast import Cast
from consultation.demo.players import GA, GB, Players, Story

# For each cycle in turn, two changes: a location, words from its row, and a technical value.
_CHANGES = [
    [("Ely North Junction", "runs through the west curve", 205), ("Whittlesea", "stopping", 49)],
    [
        ("Ely North Junction", "starts from the west curve", 131),
        ("Ely", "trains that reverse", 260),
    ],
    [("Ely North Junction", "slow crossover", 83), ("Ely", "every other passenger", 78)],
]


def routine(cast: Cast, change_date: date, turn: int, today: date) -> Story:
    def week(number: int) -> date:
        return change_date - timedelta(weeks=number, days=2)

    yield week(73)
    players = Players(cast, dates.plan(cast.admin, change_date).timetable, today)
    yield week(63)
    for location, words, technical_s in _CHANGES[turn % len(_CHANGES)]:
        change = players.amend(location, words, technical_s)
        title = f"{change.subject.kind.label.capitalize()} at {location}"
        players.propose(
            cast.planner, title, "This year's timing runs give a different value.", change
        )
    yield week(59)
    draft_rules.issue(
        cast.admin, players.route_cycle, draft_rules.usual_proposals(players.route_cycle)
    )
    yield week(58)
    players.answer_draft(GA, Submission(agree_to_the_rest=True))
    first = contents.drafted(players.route_cycle)[0].change
    objection = Stance(Verdict.OBJECT, "No loaded freight train was in the timing runs.")
    players.answer_draft(GB, Submission({first.pk: objection}, agree_to_the_rest=True))
    yield week(45)
    answer = "Two loaded trains have since been timed, and both were within the value."
    players.rule_on_all(Result.ACCEPT, "The timing runs support each value.", answer)
    yield week(44)
    final_rules.issue(cast.admin, players.route_cycle)
