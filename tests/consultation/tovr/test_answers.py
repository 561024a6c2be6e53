"""A TOVR that is not answered in time, and an appeal against one that is modified or rejected."""

from importlib import import_module

import pytest
from django.apps import apps

from consultation.cases.services import appeals
from consultation.dossier import verification
from consultation.following import calendars
from consultation.search import index
from consultation.search.models import Passage
from tests.consultation.api.calling import Api, fault
from tests.consultation.request_steps import state, take, to_do
from tests.forms import send, words
from tests.world import START, london
from tprflow.errors import NotAllowed, Refused

HAS_EVERY_SRT = "Ashby stop\nBrook Jn pass"
UPHELD = {"ruling": "upheld", "reference": "TTP9", "determination": "There was room for it."}


@pytest.fixture
def case(tovrs):
    return tovrs.submit("tovr", points=HAS_EVERY_SRT)


def test_the_response_period_is_shown_as_assumed(world, case):
    shown = words(world.client(world.freight).get(case.get_absolute_url()))
    assert ("An assumed period: 5 working days" in shown, "1.12.2" in shown) == (True, False)
    case.deadlines.update(clause="1.12.2")
    import_module("consultation.cases.migrations.0008_tovr_period_is_assumed").correct(apps, None)
    assert case.deadlines.get().clause == "assumed"


def test_an_unanswered_tovr_is_deemed_accepted(world, case):
    world.move_to("2022-05-30T16:59")
    assert state(case) == ("validating", "2022-05-30 17:00")
    assert "it is deemed accepted" in world.mail_to(world.planner)[-1].body
    world.move_to("2022-05-30T17:00")
    assert state(case) == ("deemed", None)
    for person in (world.freight, world.planner, world.admin):
        assert "deemed accepted" in world.mail_to(person)[-1].subject
    assert "Deemed accepted" in words(world.client(world.freight).get(case.get_absolute_url()))
    assert to_do(world.planner) == ["Confirm the TOVR, or record a conflict"]


def test_it_is_then_rejected_only_for_a_conflict(world, case):
    world.move_to("2022-05-31T10:00")
    planner, address = world.client(world.planner), case.url_for("answer")
    refused = send(planner, address, result="reject", reasons="It meets 1A23.")
    assert "say what it conflicts with" in words(refused)
    refused = send(planner, address, page=refused, result="accept", conflict="train")
    assert "conflicts is modified or rejected" in words(refused)
    send(planner, address, page=refused, result="reject")
    assert state(case) == ("closed", None)
    told = world.mail_to(world.freight)[-1].body
    assert "Conflict: With another train" in told
    assert "Last time to appeal: 5pm on Thu 9 June 2022" in told


def test_a_deemed_option_3a_goes_on_to_its_srts_once_confirmed(world, tovrs):
    case = tovrs.submit("tovr-3a", is_a4c=True)
    world.move_to("2022-05-31T10:00")
    assert state(case) == ("deemed", None)
    tovrs.answer(case)
    assert state(case) == ("choosing", None)


def test_both_assumptions_are_settings(world, tovrs, case, settings):
    settings.TOVR_UNANSWERED_IS_ACCEPTED, settings.TOVR_APPEAL_DAYS = False, 1
    world.move_to("2022-05-31T10:00")
    assert state(case) == ("validating", "2022-05-30 17:00")
    tovrs.answer(case, "reject")
    assert appeals.period(case).closes_at == london("2022-06-01T17:00")


@pytest.mark.parametrize("result", ["amend", "reject"])
def test_the_operator_appeals_and_a_planner_records_the_outcome(world, tovrs, case, result):
    tovrs.answer(case, result)
    freight = world.client(world.freight)
    assert to_do(world.freight) == ["Read the answer, and appeal if you wish"]
    assert "answer until 5pm on Mon 30 May 2022" in words(freight.get(case.get_absolute_url()))
    assert "Appeal open" in words(send(freight, case.url_for("appeal"), grounds="There is room."))
    assert (state(case), to_do(world.freight)) == (("appealed", None), [])
    assert to_do(world.planner) == ["Record the appeal's outcome"]
    send(world.client(world.planner), case.appeals.get().outcome_url, **UPHELD)
    assert state(case) == ("closed", None)
    assert "There was room for it." in world.mail_to(world.freight)[-1].body
    with pytest.raises(Refused, match="cannot appeal again"):
        appeals.lodge(world.freight, case, grounds="Again.")
    assert verification.first_fault() is None


def test_the_last_time_to_appeal_is_in_the_operators_calendar(world, tovrs, case):
    tovrs.answer(case, "reject")
    [own], others = (calendars.dates_for(one, START) for one in (world.freight, world.metro))
    assert (own.starts_at, others) == (london("2022-05-30T17:00"), [])


def test_a_conflict_is_recorded_through_the_api(world, case):
    world.move_to("2022-05-31T10:00")
    planner, steps = Api(world.planner), f"tovrs/{case.pk}/steps"
    said = {"action": "answer", "result": "amend", "reasons": "Retimed."}
    assert fault(planner.send("POST", steps, said)) == (422, "refused", "conflict")
    assert planner.post(steps, **said, conflict="rules")["stage"] == "closed"


def test_there_is_no_appeal_before_the_answer_or_against_acceptance(world, tovrs, case):
    for _ in range(2):
        with pytest.raises(Refused, match="Nothing has been decided here"):
            appeals.lodge(world.freight, case, grounds="No.")
        page = world.client(world.freight).get(case.get_absolute_url())
        assert case.url_for("appeal") not in page.text
        if case.stage_key != "closed":
            tovrs.answer(case)


def test_the_right_lapses_but_an_appeal_made_in_time_can_be_entered(world, tovrs, case):
    tovrs.answer(case, "reject")
    world.move_to("2022-05-31T10:00")
    with pytest.raises(Refused, match="ended at 5pm on Mon 30 May 2022"):
        appeals.lodge(world.freight, case, grounds="Late.")
    assert to_do(world.freight) == []
    said = {"grounds": "By post.", "lodged_at": london("2022-05-30T16:00")}
    with pytest.raises(Refused, match="Only Freight can appeal"):
        appeals.lodge(world.planner, case, organisation=world.metro.organisation, **said)
    appeals.lodge(world.planner, case, organisation=world.freight.organisation, **said)
    assert state(case) == ("appealed", None)


def test_an_appeal_against_failed_assurance_outlasts_the_resubmission(world, tovrs):
    case = tovrs.submit("tovr-1")
    take(world.planner, case, "fail", reasons="No source.")
    appeal = appeals.lodge(world.freight, case, grounds="The source was attached.")
    assert state(case) == ("failed", None)
    tovrs.submit("tovr-1", follows=case)
    assert state(case) == ("appealed", None)
    appeals.determine(world.planner, appeal, **UPHELD)
    assert state(case) == ("closed", None)


def test_an_operator_that_was_consulted_learns_nothing_of_the_appeal(world, tovrs):
    case = tovrs.awaiting_decision()
    tovrs.decide(case)
    take(world.planner, case, "bplan")
    mailed = world.mail_to(world.metro)
    tovrs.answer(case, "reject")
    with pytest.raises(NotAllowed):
        appeals.lodge(world.metro, case, grounds="No.")
    file = world.file(world.freight)
    appeal = appeals.lodge(world.freight, case, grounds="There is room.", files=[file])
    metro, address = world.client(world.metro), case.get_absolute_url()
    assert "ppeal" not in words(metro.get(address)) + words(metro.get("/requests/"))
    assert metro.get(f"{address}appeals/{appeal.pk}/files/{file.pk}/").status_code == 404
    appeals.determine(world.planner, appeal, **UPHELD)
    index.catch_up()
    found = Passage.objects.filter(title__startswith="Appeal")
    assert [found.visible_to(one).count() for one in (world.metro, world.freight)] == [0, 2]
    assert (world.mail_to(world.metro), to_do(world.metro)) == (mailed, [])
