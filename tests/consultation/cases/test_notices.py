from datetime import date

import pytest

from consultation.cases.dates import days
from consultation.cases.services import notices, submissions
from proposals import drafts
from tests.world import RESPONSES_CLOSE, london
from tprflow.errors import NotAllowed, Refused, Stale


def due_dates(case):
    return {str(d.organisation or "planners"): d.due_at for d in case.deadlines.running()}


def test_a_planners_proposal_is_numbered_and_goes_to_the_routes_operators(world):
    case = world.submitted()
    assert (case.proposal.number, world.stage(case)) == ("WES-0001", "consulting")
    names = ["Charter", "Freight", "Intercity", "Metro"]
    assert due_dates(case) == dict.fromkeys(names, RESPONSES_CLOSE)
    [notice] = world.mail_to(world.metro)
    assert notice.subject == "WES-0001: respond by 5pm on Wed 8 June 2022 (Whitton margin)"
    assert "2½#*" in notice.body
    assert "Technical value 2 min 52 s; rounding +8 s (+4.7%)" in notice.body
    assert "not counting Spring Bank Holiday (2 June 2022)" in notice.body
    assert world.mail_to(world.outsider) == []


def test_a_withdrawn_number_is_not_used_again(world):
    submissions.withdraw(world.planner, world.submitted(), reason="Mistaken")
    assert world.submitted().proposal.number == "WES-0002"


def test_an_operators_proposal_waits_ten_working_days_for_its_notice(world):
    case = world.submitted(author=world.metro)
    assert (world.stage(case), due_dates(case)) == ("received", {"planners": RESPONSES_CLOSE})
    notices.acknowledge(world.planner, case)
    assert due_dates(case) == {"planners": RESPONSES_CLOSE}

    operators = notices.suggested(case.proposal)
    with pytest.raises(Refused, match="whether the proposal is supported"):
        notices.notify(world.planner, case, notices.Notice(operators))
    world.move_to("2022-05-25T10:00")
    notices.notify(world.planner, case, notices.Notice(operators, False, "It costs a path."))

    assert list(world.standings(case)) == ["Charter", "Freight", "Intercity"]
    assert "does not support this proposal" in world.mail_to(world.freight)[-1].body
    assert case.deadlines.get(limit_key="notify").met_at == london("2022-05-25T10:00")


def test_a_missed_limit_is_escalated_once_and_decides_nothing(world):
    case = world.submitted(author=world.metro)
    world.move_to("2022-07-01T10:00")
    assert world.stage(case) == "received"
    assert [event.at for event in world.events("deadline.overdue")] == [RESPONSES_CLOSE]
    assert [m.subject for m in world.mail_to(world.admin)] == ["WES-0001: overdue, acknowledge"]
    assert "overdue" in world.client(world.planner).get("/").text


def test_an_emergency_shortens_the_limits_and_needs_a_reason(world):
    with pytest.raises(Refused, match="what the emergency is"):
        world.submitted(shortened={"respond": 2})
    with pytest.raises(Refused, match="from 1 to 9"):
        world.submitted(shortened={"respond": 10}, emergency="Landslip")
    case = world.submitted(shortened={"respond": 2, "decide": 1}, emergency="Landslip")
    assert case.proposal.number == "WES-0001"
    assert "Landslip" in world.mail_to(world.metro)[0].body
    world.move_past("2022-05-25T17:00")
    [deadline] = case.deadlines.running()
    assert (deadline.due_at, deadline.clause) == (london("2022-05-26T17:00"), "3.5.3 and 3.4.3")


def test_an_operator_added_later_gets_its_own_full_period_and_the_decision_waits(world):
    case = world.submitted()
    world.move_to("2022-06-09T10:00")
    notices.add_operators(world.planner, case, [world.outsider.organisation])
    assert due_dates(case) == {"Outsider": london("2022-06-23T17:00")}
    world.move_past("2022-06-23T17:00")
    assert due_dates(case) == {"planners": london("2022-06-30T17:00")}
    assert world.events("deadline.overdue") == []


def test_an_operator_already_notified_cannot_be_given_a_second_period(world):
    with pytest.raises(Refused, match="Metro cannot be notified again"):
        notices.add_operators(world.planner, world.submitted(), [world.metro.organisation])


def test_a_new_non_working_day_counts_only_for_deadlines_set_afterwards(world):
    before = world.submitted()
    days.add(world.admin, day=date(2022, 5, 30), name="Closure", is_working=False)
    assert due_dates(before)["Metro"] == RESPONSES_CLOSE
    assert due_dates(world.submitted())["Metro"] == london("2022-06-09T17:00")


def test_withdrawal_tells_everyone_and_ends_every_deadline(world):
    case = world.submitted()
    with pytest.raises(NotAllowed, match="Only its proposer"):
        submissions.withdraw(world.metro, case, reason="I would rather not")
    submissions.withdraw(world.colleague, case, reason="The model was wrong.")
    world.move_to("2022-07-01T10:00")
    assert set(world.standings(case).values()) == {"awaited"}
    assert [m.subject for m in world.mail_to(world.charter)][1:] == ["WES-0001: withdrawn"]


def test_a_decided_proposal_cannot_be_withdrawn(world):
    with pytest.raises(Stale, match="cannot withdraw it now"):
        submissions.withdraw(world.planner, world.accepted(), reason="Too late")


def revise(world, case, author):
    submissions.start_revision(author, case)
    drafts.replace_change(author, case.proposal, 1, world.amendment(200))
    drafts.describe(author, case.proposal, what_changed="A longer train was timed.")
    submissions.submit(author, case.proposal)


def test_a_revision_opens_a_full_new_round_and_keeps_earlier_positions(world):
    case = world.submitted()
    world.respond(case, world.metro)
    world.move_to("2022-06-09T10:00")
    revise(world, case, world.planner)

    first, second = case.rounds.all()
    assert set(world.standings(case).values()) == {"awaited"}
    assert set(due_dates(case).values()) == {london("2022-06-23T17:00")}
    assert first.consultees.get(organisation=world.metro.organisation).responses.count() == 1
    assert [r.revision.changes.get().planning_s for r in (first, second)] == [180, 210]


def test_an_operators_revision_is_hidden_from_the_others_until_it_is_notified(world):
    case = world.submitted(author=world.metro)
    notice = notices.Notice(notices.suggested(case.proposal), True, "Sound.")
    notices.notify(world.planner, case, notice)
    revise(world, case, world.metro)

    assert (world.stage(case), list(due_dates(case))) == ("received", ["planners"])
    for path in ("", "?revision=2", "history/"):
        page = f"{case.get_absolute_url()}{path}"
        assert "A longer train was timed" not in world.client(world.freight).get(page).text
        assert "A longer train was timed" in world.client(world.planner).get(page).text


def test_both_authors_are_warned_of_an_overlap_without_naming_what_is_still_private(world):
    world.submitted(author=world.metro)
    world.submitted(author=world.freight)
    for author in (world.metro, world.freight):
        [warning] = [m for m in world.mail_to(author) if "same rule" in m.subject]
        assert "Another proposal is open too" in warning.body
