"""Each option on a moving clock. It starts on Monday 23 May 2022; 2 and 3 June are holidays."""

from datetime import date

import pytest

from consultation.cases.workflow import deadlines
from consultation.tovr import checks
from rulebook.network import register
from tests.consultation.request_steps import state, take, to_do
from tests.forms import words
from tprflow import wording
from tprflow.errors import NotAllowed, Refused, Stale

RUNS = {"starts_on": date(2022, 6, 20), "must_run_on": date(2022, 6, 20)}
RESULTS = [("accept", [180, 240]), ("amend", [210, 240]), ("reject", [])]


def agreed():
    return [srt.seconds for srt in register.agreed().order_by("pk")]


@pytest.mark.parametrize("result", ["accept", "amend", "reject"])
def test_a_tovr_with_every_srt_goes_straight_to_validation(world, tovrs, result):
    world.move_to("2022-05-27T17:00")  # so it is received on the Monday
    case = tovrs.submit("tovr", points="Ashby stop\nBrook Jn pass")
    assert state(case) == ("validating", "2022-06-08 17:00")
    tovrs.answer(case, result)
    assert state(case) == ("closed", None)
    assert case.filings.last().answers["result"] == result


@pytest.mark.parametrize(("result", "seconds"), RESULTS)
def test_option_1_pauses_assures_consults_decides_informs_and_resumes(
    world, tovrs, result, seconds
):
    case = tovrs.submit("tovr-1")
    assert (str(case), state(case)) == ("TOVR-WES-0001", ("assuring", "2022-05-30 17:00"))
    assert deadlines.paused(case).days_left == 5
    world.move_to("2022-05-30T10:00")
    tovrs.consult(case)
    assert state(case) == ("consulting", "2022-06-08 17:00")
    world.respond(case, world.metro, "counter", "It takes longer.")
    with pytest.raises(Refused, match="Intercity can still respond"):
        tovrs.decide(case)
    world.move_to("2022-06-09T10:00")
    assert state(case) == ("deciding", "2022-06-09 17:00")
    assert world.standings(case) == {"Intercity": "silent", "Metro": "answered"}
    with pytest.raises(Refused, match="Answer to Metro"):
        tovrs.decide(case, result)
    tovrs.decide(case, result, **{f"answer_{world.metro.organisation_id}": "We timed it."})
    assert (state(case)[1], agreed()) == ("2022-06-10 17:00", seconds)
    world.move_to("2022-06-10T10:00")
    take(world.planner, case, "bplan" if seconds else "inform")
    assert "In answer to your response: We timed it." in world.mail_to(world.metro)[-1].body
    assert (state(case), deadlines.paused(case)) == (("validating", "2022-06-17 17:00"), None)
    if not seconds:
        with pytest.raises(Refused, match="still lacks 2 SRTs"):
            tovrs.answer(case)
    tovrs.answer(case, "accept" if seconds else "reject")
    assert state(case) == ("closed", None)


@pytest.mark.parametrize("option", ["tovr-1", "tovr-3b"])
def test_failed_assurance_rejects_the_tovr_and_its_resubmission_is_linked(world, tovrs, option):
    case = tovrs.submit(option, **RUNS)
    with pytest.raises(Stale):
        tovrs.submit(option, follows=case, **RUNS)
    take(world.planner, case, "fail", reasons="The model has the wrong line speed.")
    tasks = ["Read the answer, and appeal if you wish", "Resubmit with revised SRTs"]
    assert (state(case), to_do(world.freight)) == (("failed", None), tasks)
    assert "wrong line speed" in world.mail_to(world.freight)[-1].body
    again = tovrs.submit(option, follows=case, **RUNS)
    assert (again.follows, again.stage_key, state(case)) == (case, "assuring", ("closed", None))
    assert to_do(world.freight) == []


@pytest.mark.parametrize(("result", "seconds"), RESULTS)
def test_option_2_has_the_planners_calculate_and_ends_in_a_resubmission(
    world, tovrs, result, seconds
):
    case = tovrs.submit("tovr-2")
    assert (state(case), to_do(world.freight)) == (
        ("choosing", None),
        ["Propose SRTs, or ask for them"],
    )
    world.move_to("2022-05-25T10:00")
    with pytest.raises(NotAllowed):
        take(world.planner, case, "ask")
    take(world.freight, case, "ask")
    assert state(case) == ("calculating", "2022-06-07 17:00")
    world.move_to("2022-06-01T10:00")
    tovrs.consult(case, "calculate")
    assert state(case) == ("consulting", "2022-06-10 17:00")
    world.move_to("2022-06-13T10:00")
    assert state(case) == ("deciding", "2022-06-13 17:00")
    tovrs.decide(case, result)
    assert (state(case)[1], agreed()) == ("2022-06-14 17:00", seconds)
    take(world.planner, case, "bplan" if seconds else "inform")
    assert (state(case), to_do(world.freight)) == (("resubmitting", None), ["Resubmit the TOVR"])
    again = tovrs.submit("tovr" if seconds else "tovr-2", follows=case)
    assert state(again) == (("validating", "2022-06-20 17:00") if seconds else ("choosing", None))
    assert state(case) == ("closed", None)


def test_in_option_2_an_operator_that_proposes_follows_option_1(world, tovrs):
    case = tovrs.submit("tovr-2")
    world.move_to("2022-05-31T10:00")
    take(world.freight, case, "propose", **tovrs.proposal())
    assert (state(case), case.procedure_key) == (("assuring", "2022-06-09 17:00"), "tovr-1")
    assert deadlines.paused(case).days_left == 5


@pytest.mark.parametrize(
    ("choice", "due", "result"),
    [("propose", "2022-06-08", "accept"), ("ask", "2022-06-10", "reject")],
)
def test_option_3a_answers_first_then_follows_option_1_or_2(world, tovrs, choice, due, result):
    case = tovrs.submit("tovr-3a", is_a4c=True)
    assert (state(case), deadlines.paused(case)) == (("validating", "2022-05-30 17:00"), None)
    world.move_to("2022-05-30T10:00")
    tovrs.answer(case)
    assert "SRTs missing: Brook Jn to Côle St. Mary" in world.mail_to(world.freight)[-1].body
    take(world.freight, case, choice, **tovrs.proposal())
    assert state(case)[1] == f"{due} 17:00"
    tovrs.consult(case, "pass" if choice == "propose" else "calculate")
    assert state(case) == ("consulting", "2022-06-08 17:00")
    world.move_to("2022-06-09T10:00")
    tovrs.decide(case, result)
    take(world.planner, case, "bplan" if result == "accept" else "inform")
    assert (state(case), to_do(world.planner)) == (("updating", None), ["Update the schedule"])
    take(world.planner, case, "update", changes="Retimed by half a minute.")
    assert state(case) == ("closed", None)


def test_in_option_3a_failed_assurance_offers_the_choice_again_and_rejection_ends_it(world, tovrs):
    case, rejected = (tovrs.submit("tovr-3a", is_a4c=True, headcode=h) for h in ("6L46", "6L47"))
    tovrs.answer(case, "amend")
    take(world.freight, case, "propose", **tovrs.proposal())
    take(world.planner, case, "fail", reasons="No source.")
    tovrs.answer(rejected, "reject")
    assert (state(case), state(rejected)) == (("choosing", None), ("closed", None))


def test_a_period_paused_part_way_resumes_with_the_time_that_was_left(world, tovrs):
    case = tovrs.submit("tovr-3a", is_a4c=True)
    world.move_to("2022-05-25T10:00")
    take(world.planner, case, "pause", reasons="The technical times look wrong.")
    assert (case.procedure_key, deadlines.paused(case).days_left) == ("tovr-2", 3)
    take(world.freight, case, "propose", **tovrs.proposal())
    tovrs.consult(case)
    assert checks.latest(case) == date(2022, 6, 10)
    world.respond(case, world.metro)
    world.respond(case, world.intercity)
    world.move_to("2022-05-31T10:00")
    assert world.events("deadline.overdue") == []
    tovrs.decide(case)
    take(world.planner, case, "bplan")
    assert state(case) == ("validating", "2022-06-07 17:00")
    assert "resumed with 3 working days left" in world.events("deadline.resumed")[0].summary


@pytest.mark.parametrize(("result", "seconds"), RESULTS)
def test_option_3b_takes_two_three_and_one_working_days(world, tovrs, result, seconds):
    world.move_to("2022-05-27T10:00")
    case = tovrs.submit("tovr-3b", **RUNS)
    assert state(case) == ("assuring", "2022-05-31 17:00")
    world.move_to("2022-05-31T10:00")
    tovrs.consult(case)
    assert state(case) == ("consulting", "2022-06-07 17:00")
    world.move_to("2022-06-08T10:00")
    tovrs.decide(case, result)
    assert "SRTs decided" in world.mail_to(world.metro)[-1].subject
    if seconds:
        assert state(case) == ("entering", "2022-06-08 17:00")
        take(world.planner, case, "bplan", reference="B-17")
    assert (state(case), agreed()) == (("validating", "2022-06-15 17:00"), seconds)


def test_a_missed_limit_is_reminded_and_escalated_and_decides_nothing(world, tovrs):
    case = tovrs.submit("tovr-1")
    world.move_to("2022-05-31T10:00")
    subjects = [one.subject for one in world.mail_to(world.planner)]
    assert [sum(word in one for one in subjects) for word in ("reminder", "overdue")] == [2, 1]
    assert state(case) == ("assuring", "2022-05-30 17:00")
    assert "Chase the planners: assure the SRTs" in to_do(world.admin)


def test_withdrawing_ends_the_consultation_without_giving_away_the_reason(world, tovrs):
    case = tovrs.submit("tovr-1")
    tovrs.consult(case)
    take(world.freight, case, "withdraw", reasons="We lost the contract.")
    told = world.mail_to(world.metro)[-1]
    assert (state(case), to_do(world.metro)) == (("withdrawn", None), [])
    assert "withdrawn" in told.subject
    assert "contract" not in told.body


def test_the_assumptions_are_settings(world, tovrs, settings):
    settings.TOVR_RESPONSE_DAYS = 8
    settings.TOVR_SILENCE_AGREES = settings.TOVR_INFORM_NEXT_DAY = True
    case = tovrs.submit("tovr-2")
    assert deadlines.paused(case).days_left == 8
    take(world.freight, case, "ask")
    tovrs.consult(case, "calculate")
    world.move_to("2022-06-01T10:00")
    assert set(world.standings(case).values()) == {"deemed"}
    tovrs.decide(case)
    assert state(case) == ("entering", "2022-06-02 17:00")


def test_an_unknown_load_is_refused_unless_it_is_ticked_as_new(tovrs):
    with pytest.raises(Refused) as refusal:
        tovrs.submit("tovr-2", timing_load="185//90")
    assert refusal.value.field == "timing_load"
    assert tovrs.submit("tovr-2", timing_load="185//90", is_new_load=True).tovr.missing.count() == 3


def test_a_train_cannot_have_two_open_requests(tovrs):
    first = tovrs.submit("tovr-2")
    with pytest.raises(Refused, match=f"{first} is open for the same train"):
        tovrs.submit("tovr-1")


@pytest.mark.parametrize(("paused_at", "left"), [("05-25T18:00", 3), ("05-28T10:00", 1)])
def test_a_period_is_paused_and_resumed_with_what_its_countdown_shows(
    world, tovrs, paused_at, left
):
    case = tovrs.submit("tovr-3a", is_a4c=True)
    world.move_to(f"2022-{paused_at}")
    planner, countdown = world.client(world.planner), wording.count(left, "working day") + " left"
    assert countdown in words(planner.get(case.get_absolute_url()))
    take(world.planner, case, "pause", reasons="The technical times look wrong.")
    assert deadlines.paused(case).days_left == left
    take(world.freight, case, "propose", **tovrs.proposal())
    tovrs.consult(case)
    world.move_to("2022-06-14T18:00")
    tovrs.decide(case)
    take(world.planner, case, "bplan")
    assert state(case) == ("validating", f"2022-06-{14 + left} 17:00")


def test_days_before_a_period_begins_are_not_kept_by_pausing_it(world, tovrs):
    world.move_to("2022-05-28T10:00")
    assert deadlines.paused(tovrs.submit("tovr-1")).days_left == 5
