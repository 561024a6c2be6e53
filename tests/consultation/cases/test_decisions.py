from datetime import date

import pytest

from consultation.cases.services import appeals, decisions, submissions
from consultation.cases.services.outcomes import Ruling
from consultation.publishing import pending
from proposals import drafts
from tests.world import RESPONSES_CLOSE, london
from tprflow.errors import NotAllowed, Refused, Stale


def contested(world, *made):
    """Metro agrees, Freight counters, Intercity wants an investigation, Charter is silent."""
    case = world.submitted(*made)
    world.respond(case, world.metro)
    world.respond(case, world.freight, "counter", "Longer trains.", 210)
    world.respond(case, world.intercity, "investigate", "Time it together.")
    world.move_to("2022-06-09T10:00")
    return case


def appeal(world, case, person, **options):
    changes = list(case.proposal.current.changes.all())
    return appeals.lodge(person, case, changes=changes, grounds="Not weighed.", **options)


def test_there_is_no_decision_while_someone_can_still_respond(world):
    case = world.submitted()
    for person in world.operators[:3]:
        world.respond(case, person)
    with pytest.raises(Refused, match="Charter can still respond, until 5pm on Wed 8 June"):
        world.decide(case)


def test_a_decision_tells_each_operator_its_own_answer_and_its_right_of_appeal(world):
    case = contested(world)
    answers = {world.freight.organisation_id: "Rare.", world.intercity.organisation_id: "No need."}
    decision = world.decide(case, answers=answers)

    assert decision.appeal_deadline.due_at == london("2022-06-16T17:00")
    to_freight, to_charter = (world.mail_to(p)[-1].body for p in (world.freight, world.charter))
    assert "In answer to your response: Rare." in to_freight
    assert "No need." not in to_freight
    assert "by 5pm on Thu 16 June 2022" in to_freight
    assert "has no right of appeal" in to_charter


@pytest.mark.parametrize(
    ("omission", "cause"),
    [
        ({"answers": {}}, "Answer Freight's objection"),
        ({"reasons": " "}, "reasons for the decision"),
        ({"criteria": []}, "Decision Criteria"),
        ({"weighing": ""}, "how the criteria were weighed"),
        ({"rulings": {}}, "what happens to change 1"),
        ({"rulings": {1: Ruling("amend")}}, "amended value or wording"),
        ({"rulings": {1: Ruling("amend", 150)}}, "leaves the rule as it is"),
        ({"rulings": {1: Ruling("defer")}}, "a later timetable"),
    ],
)
def test_an_incomplete_decision_is_refused_and_changes_nothing(world, omission, cause):
    case = contested(world)
    with pytest.raises(Refused, match=cause):
        world.decide(case, **omission)
    assert world.stage(case) == "deciding"


def test_a_value_below_the_floor_needs_everyones_recorded_agreement(world):
    def below():
        return world.amendment(193, 180, departure="Other allowances cover it.")

    case = world.submitted(below())
    for person in world.operators[:3]:
        world.respond(case, person)
    world.move_past(RESPONSES_CLOSE)
    with pytest.raises(Refused, match=r"none from Charter\. Silence does not count"):
        world.decide(case)
    assert world.stage(world.accepted(below())) == "decided"


def test_a_decision_cannot_amend_a_value_to_below_the_floor(world):
    with pytest.raises(Refused, match="below its technical value"):
        world.decide(contested(world), "amend", 120)


def test_an_amended_change_is_marked_and_can_be_consulted_again(world):
    case = contested(world)
    world.decide(case, "amend", 210)
    assert (
        "Not consulted on in this form"
        in world.client(world.metro).get(case.get_absolute_url()).text
    )

    draft = decisions.consult_again(world.planner, case)
    assert draft.draft.changes.get().new.cells[-1] == "3½#*"
    assert not pending.outcomes().exists()
    drafts.discard(world.planner, draft)
    assert pending.outcomes().count() == 1


def test_a_deferred_change_moves_to_a_linked_draft_in_the_later_timetable(world):
    case = contested(world, world.amendment(), world.amendment(230, entry=world.entry("any other")))
    later = world.baseline.timetable.following()
    world.decide(case, rulings={1: Ruling("accept"), 2: Ruling("defer")}, defer_to=later)
    [follower] = case.proposal.followers.all()
    assert (str(follower.timetable), follower.draft.changes.get().planning_s) == (
        "2023 Principal",
        240,
    )


def test_an_investigation_defers_the_change_until_its_findings_are_in(world):
    case, party = contested(world), world.intercity.organisation
    inquiry = decisions.NewInvestigation([party], "Time ten trains.", [party], date(2022, 8, 1))
    with pytest.raises(Refused, match="Defer change 1"):
        world.decide(case, investigation=inquiry)
    decision = world.decide(case, "defer", investigation=inquiry, defer_to=world.baseline.timetable)

    follower = case.proposal.followers.get()
    with pytest.raises(Refused, match="has not reported yet"):
        submissions.submit(world.planner, follower)
    decisions.record_findings(world.planner, decision.investigation, findings="172 s holds.")
    assert str(submissions.submit(world.planner, follower)) == "WES-0002"


def test_the_deemed_cannot_appeal_but_one_never_notified_can(world):
    case = contested(world)
    world.decide(case)
    with pytest.raises(NotAllowed, match="no right of appeal"):
        appeal(world, case, world.charter)
    assert appeal(world, case, world.outsider).organisation == world.outsider.organisation


def test_the_right_of_appeal_lapses_at_the_deadline(world):
    case = contested(world)
    world.decide(case)
    world.move_past("2022-06-16T17:00", worker=False)
    with pytest.raises(Refused, match="ended at 5pm on Thu 16 June 2022"):
        appeal(world, case, world.freight)
    world.work()
    assert world.stage(case) == "closed"


def test_an_appeal_made_in_time_can_be_entered_afterwards(world):
    case = contested(world)
    world.decide(case)
    world.move_to("2022-06-20T10:00")
    source = {"organisation": world.freight.organisation, "lodged_at": london("2022-06-16T16:00")}
    appeal(world, case, world.planner, **source)
    assert world.stage(case) == "appealed"


def test_a_case_stays_open_until_its_appeal_has_an_outcome(world):
    case = contested(world)
    world.decide(case)
    lodged = appeal(world, case, world.freight)
    with pytest.raises(Refused, match="already has an appeal open"):
        appeal(world, case, world.freight)
    world.move_to("2022-07-01T10:00")
    assert world.stage(case) == "appealed"

    outcome = {"ruling": "upheld", "reference": "TTP1", "determination": "Too tight."}
    with pytest.raises(Refused, match="say how"):
        appeals.determine(world.planner, lodged, **outcome)
    appeals.determine(world.planner, lodged, rulings={1: Ruling("amend", 210)}, **outcome)
    assert (world.stage(case), pending.outcomes().get().planning_s) == ("closed", 210)
    with pytest.raises(Stale):
        appeals.determine(world.planner, lodged, **outcome)


def test_a_case_decided_early_has_its_decision_on_the_timeline(world):
    case = world.submitted(operators=[world.metro.organisation])
    world.respond(case, world.metro)
    world.move_to("2022-05-25T11:30")
    world.decide(case)
    assert not case.deadlines.filter(limit_key="decide").exists()
    steps = case.kind.timeline(london("2022-05-25T11:30"), world.metro)
    done = [(one.label, one.detail) for one in steps if one.state == "done"]
    assert done[-1] == ("Decided", "11:30am on Wed 25 May 2022")
