"""The cycles after the Ely to Peterborough story, played as far as today."""

from datetime import date, timedelta

from consultation.cases.models import Result, Verdict
from consultation.cases.services.responses import NewPosition
from consultation.cycles import contents, final_rules
from consultation.cycles.representations import NewRepresentations
from consultation.demo.story import GA, GB, Demo, Story

# For each cycle in turn, two changes: a location, words from its row, and a technical value.
_CHANGES = [
    [("Ely North Junction", "runs through the west curve", 205), ("Whittlesea", "stopping", 49)],
    [
        ("Ely North Junction", "starts from the west curve", 131),
        ("Ely", "trains that reverse", 260),
    ],
    [("Ely North Junction", "slow crossover", 83), ("Ely", "every other passenger", 78)],
]


def routine(demo: Demo, change_date: date, turn: int) -> Story:
    def week(number: int) -> date:
        return change_date - timedelta(weeks=number, days=2)

    yield week(73)
    demo = demo.plan(change_date)
    yield week(63)
    for location, words, technical_s in _CHANGES[turn % len(_CHANGES)]:
        change = demo.amend(location, words, technical_s)
        title = f"{change.subject.kind.label.capitalize()} at {location}"
        demo.propose(demo.planner, title, "This year's timing runs give a different value.", change)
    yield week(59)
    demo.issue_draft_rules()
    yield week(58)
    demo.answer_draft(GA, NewRepresentations(agree_to_the_rest=True))
    first = contents.drafted(demo.route_cycle)[0].change
    objection = NewPosition(Verdict.OBJECT, "No loaded freight train was in the timing runs.")
    demo.answer_draft(GB, NewRepresentations({first.pk: objection}, agree_to_the_rest=True))
    yield week(45)
    answer = "Two loaded trains have since been timed, and both were within the value."
    demo.rule_on_all(Result.ACCEPT, "The timing runs support each value.", answer)
    yield week(44)
    final_rules.issue(demo.admin, demo.route_cycle)
