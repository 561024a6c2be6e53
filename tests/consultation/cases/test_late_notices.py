"""An operator's period runs from when its own notice left, and one never told is not called so."""

from datetime import date

import pytest
from django.urls import reverse

from consultation.cases.models import Consultee
from consultation.cases.services import notices
from consultation.cases.workflow import expiry
from tests import guarantees
from tests.forms import filled_in, words
from tests.world import DECISION_DUE, RESPONSES_CLOSE, london
from tprflow.jobs import queue
from tprflow.jobs.models import Job


@pytest.fixture(autouse=True)
def _guarantees_hold(world):
    yield
    guarantees.check()


def notice_to(world, person):
    return world.mail_to(person)[0]


def hold_back(world, person, until):
    """As the outbox does when the mail server defers a message."""
    Job.objects.filter(pk=notice_to(world, person).job_id).update(run_at=london(until))


def deadline_of(person):
    return Consultee.objects.get(organisation=person.organisation).deadline


def test_a_notice_that_leaves_at_the_last_moment_starts_a_full_period(world, mailoutbox):
    case = world.submitted()
    hold_back(world, world.charter, "2022-06-08T16:59:42")
    world.move_past(RESPONSES_CLOSE)

    standings, moved = world.standings(case), deadline_of(world.charter)
    assert (standings["Metro"], standings["Charter"]) == ("deemed", "awaited")
    assert (moved.due_at, moved.count) == (
        london("2022-06-22T17:00"),
        "10 working days after 8 June 2022",
    )
    [event] = world.events("deadline.delayed")
    assert "Charter to respond from 5pm on Wed 8 June 2022 to 5pm on Wed 22 June" in event.summary
    [sent] = [one for one in mailoutbox if one.to == [world.charter.email] and "Reason" in one.body]
    assert "respond by 5pm on Wed 22 June 2022" in sent.subject
    assert "due by 5pm on Wed 22 June 2022: 10 working days after 8 June 2022" in sent.body
    assert "5pm on Wed 8 June" not in sent.body
    assert notice_to(world, world.charter).body == sent.body
    [told] = [one for one in world.mail_to(world.planner) if "left late" in one.subject]
    assert "Charter: the notice left at 4:59pm on Wed 8 June 2022" in told.body
    assert "5pm on Wed 22 June 2022" in world.client(world.charter).get(case.respond_url).text

    world.move_past("2022-06-22T17:00")
    assert world.standings(case)["Charter"] == "deemed"
    assert case.deadlines.running().get().due_at == london("2022-06-29T17:00")


def test_each_operator_s_timeline_gives_its_own_date(world):
    case = world.submitted()
    hold_back(world, world.charter, "2022-05-24T10:00")
    world.move_to("2022-05-24T11:00")
    for person, due in ((world.metro, "Wed 8 June"), (world.charter, "Thu 9 June")):
        page = words(world.client(person).get(case.get_absolute_url()))
        assert f"Respond Operators 5pm on {due} 2022" in page


def test_a_delay_within_the_working_day_moves_nothing(world):
    case = world.submitted()
    hold_back(world, world.charter, "2022-05-23T16:59:59")
    world.move_past(RESPONSES_CLOSE)
    assert world.events("deadline.delayed") == []
    assert "delayed" not in notice_to(world, world.charter).body
    assert case.deadlines.running().get().due_at == DECISION_DUE


def test_the_deadline_moves_even_if_no_worker_has_reached_the_move(world):
    case = world.submitted()
    world.move_to("2022-05-24T09:00", worker=False)
    queue.run(notice_to(world, world.charter).job_id)
    world.move_past(RESPONSES_CLOSE, worker=False)
    expiry.expire(case.pk)
    assert world.standings(case)["Charter"] == "awaited"
    assert deadline_of(world.charter).due_at == london("2022-06-09T17:00")


@pytest.mark.parametrize(("extended_to", "due"), [(9, 10), (17, 17)])
def test_a_delay_does_not_add_to_an_extension(world, extended_to, due):
    case, charter = world.submitted(), world.charter.organisation
    hold_back(world, world.charter, "2022-05-25T10:00")
    day = date(2022, 6, extended_to)
    notices.move_deadline(world.planner, case, operators=[charter], day=day, reason="Leave.")
    world.move_to("2022-05-26T10:00")
    assert deadline_of(world.charter).due_at == london(f"2022-06-{due}T17:00")
    assert f"Fri {due} June" in notice_to(world, world.charter).subject


def test_a_shortened_period_keeps_its_length(world):
    world.submitted(shortened={"respond": 2}, emergency="A landslip.")
    hold_back(world, world.charter, "2022-05-24T10:00")
    world.move_to("2022-05-24T11:00")
    assert deadline_of(world.charter).due_at == london("2022-05-26T17:00")


def test_an_operator_with_no_address_is_not_called_notified_and_can_be_notified_later(world):
    world.charter.is_active = False
    world.charter.save()
    proposal, client = world.draft(), world.client(world.planner)
    address = reverse("cases:submit", args=[proposal.pk])
    page = client.post(address, filled_in(client.get(address)), follow=True).text
    warning = "Nothing can be sent to Charter, for lack of an active account or a mailbox."
    for said in (page, world.events("round.notified")[0].summary):
        assert "on its way to Freight, Intercity and Metro, to respond" in said
        assert warning in said
    assert "No notice has reached Charter." in page
    assert "No notice has reached Metro" not in page

    world.move_to("2022-05-24T10:00")
    world.charter.is_active = True
    world.charter.save()
    case = Consultee.objects.first().round.case
    assert [str(one) for one in notices.addable(case)] == ["Charter", "Outsider"]
    notices.add_operators(world.planner, case, [world.charter.organisation])
    assert deadline_of(world.charter).due_at == london("2022-06-09T17:00")
    assert [str(one) for one in notices.addable(case)] == ["Outsider"]
