"""Revising the Final Rules under D2.2.7."""

import pytest

from consultation.cases.models import Case
from consultation.cases.services import appeals, notices, submissions
from consultation.procedures.amended_rules import AMENDED_RULES
from consultation.procedures.change import CHANGE
from proposals import drafts
from tests import guarantees
from tests.consultation.api.calling import Api
from tests.consultation.cycles.conftest import Cycling
from tests.forms import filled_in, send, words
from tests.world import RESPONSES_CLOSE, london
from tprflow.errors import Refused


def test_a_planner_revises_the_final_rules_from_notice_to_commentary(world):
    proposal, planner = world.draft(), world.client(world.planner)
    address = f"/proposals/{proposal.pk}/submit/"
    assert filled_in(planner.get(address))["period_days"] == ["10"]
    page = send(planner, address, procedure="amended-rules", period_days="15")
    case = Case.objects.get()
    assert "Revising the Final Rules (D2.2.7)" in words(page)
    assert case.last_running().due_at == london("2022-06-15T17:00")
    notice = world.mail_to(world.metro)[-1].body
    assert "15 working days after 23 May 2022" in notice
    assert "(Condition D2.2.7)" in notice
    assert "Silence is not taken as agreement" in notice

    world.move_to("2022-06-16T10:00")
    assert set(world.standings(case).values()) == {"silent"}
    assert not any("deemed to agree" in one.body for one in world.mail_to(world.metro))
    closes = world.decide(case).appeal_deadline
    assert (closes.due_at, closes.source) == (london("2022-06-23T17:00"), "Condition D2.2.8")
    everything = case.proposal.current.changes.all()
    assert appeals.lodge(world.metro, case, changes=everything, grounds="We said nothing.")

    world.move_to("2022-06-27T10:00")
    edition = world.publish(case)
    letter = edition.publication.commentary.html
    assert edition.version == "4.3"
    assert ("D2.2.7" in letter, "D2.2.8" in letter, "D3.4.3" in letter) == (True, True, False)
    assert edition.publication.appeals_close_at == london("2022-07-04T17:00")
    guarantees.check()


def test_the_usual_periods_are_settings(world, settings):
    settings.AMENDED_RESPONSE_DAYS, settings.AMENDED_APPEAL_DAYS = 2, 1
    case = world.submitted(procedure=AMENDED_RULES)
    assert case.last_running().due_at == london("2022-05-25T17:00")
    world.move_to("2022-05-26T10:00")
    assert world.decide(case).appeal_deadline.due_at == london("2022-05-27T17:00")


def test_the_form_leaves_the_change_procedure_as_it_was(world):
    send(world.client(world.planner), f"/proposals/{world.draft().pk}/submit/")
    case = Case.objects.get()
    assert (case.procedure, case.last_running().due_at) == (CHANGE, RESPONSES_CLOSE)


def test_it_can_be_chosen_for_an_operators_proposal_through_the_api(world):
    case = submissions.submit(world.metro, world.draft(author=world.metro))
    shown = Api(world.planner).post(
        f"proposals/{case.proposal_id}/notify",
        is_supported=True,
        comments="Sound.",
        procedure="amended-rules",
        period_days=3,
    )
    assert (shown["procedure"], shown["stage"]) == ("amended-rules", "consulting")
    assert case.last_running().due_at == london("2022-05-26T17:00")
    guarantees.check()


@pytest.mark.parametrize(
    ("notice", "why"),
    [
        ({"procedure": AMENDED_RULES, "period": 0}, "from 1 to 60"),
        ({"procedure": AMENDED_RULES, "period": 61}, "from 1 to 60"),
        ({"procedure": AMENDED_RULES, "shortened": {"respond": 2}}, "Only the change procedure"),
        ({"period": 15}, "only when revising the Final Rules"),
    ],
)
def test_a_period_that_the_procedure_does_not_allow_is_refused(world, notice, why):
    with pytest.raises(Refused, match=why):
        world.submitted(**notice)


def test_a_revision_keeps_the_procedure_and_opens_on_the_last_period(world):
    case = world.submitted(procedure=AMENDED_RULES, period=15)
    submissions.start_revision(world.planner, case)
    drafts.describe(world.planner, case.proposal, what_changed="The reason.")
    operators = notices.suggested(case.proposal)
    with pytest.raises(Refused, match="first notice"):
        submissions.submit(
            world.planner, case.proposal, notices.Notice(operators, procedure=CHANGE)
        )
    send(world.client(world.planner), f"/proposals/{case.proposal_id}/submit/")
    case.refresh_from_db()
    assert (case.procedure, case.rounds.count()) == (AMENDED_RULES, 2)
    assert case.last_running().days == 15


def test_it_is_not_open_before_the_final_rules(world):
    cycle = Cycling(world).cycle
    proposal = world.draft(timetable=cycle.timetable, planned_date=cycle.change_date)
    page = world.client(world.planner).get(f"/proposals/{proposal.pk}/submit/")
    assert "Which procedure?" not in words(page)
    notice = notices.Notice(notices.suggested(proposal), procedure=AMENDED_RULES)
    with pytest.raises(Refused, match="only once its timetable has Final Rules"):
        submissions.submit(world.planner, proposal, notice)
