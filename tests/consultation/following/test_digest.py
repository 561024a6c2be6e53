import pytest
from django.core import mail

from consultation.cases.services import discussion
from tests.forms import words
from tprflow.console import people
from tprflow.mail import digest, outbox


def received(person):
    return [one for one in mail.outbox if one.to == [person.email]]


def digests(person):
    return [one for one in received(person) if "digest" in one.subject]


@pytest.fixture
def case(world):
    page = world.client(world.planner).post("/digest/start/", follow=True)
    assert "in one message at 7am" in words(page)
    return world.submitted()


def test_news_waits_for_one_message_the_next_morning(world, case):
    for text in ("First thought", "Second thought"):
        discussion.comment(world.metro, case, text=text)
    world.move_to("2022-05-24T06:59")
    assert (len(received(world.planner)), len(received(world.colleague))) == (0, 2)
    assert world.mail_to(world.planner)[0].state == "Kept for a digest"
    world.move_to("2022-05-26T08:00")
    [message] = received(world.planner)
    assert message.subject == "Your tprflow digest for 24 May 2022: 2 items"
    assert message.body.index("First thought") < message.body.index("Second thought")
    assert {one.state for one in world.mail_to(world.planner)} == {"Sent"}


def test_notices_reminders_sign_in_mail_and_unknown_letters_go_at_once(world):
    digest.choose(world.metro, wanted=True)
    world.submitted()
    people.send_password_link(world.metro)
    outbox.send([world.metro], digest.LETTER, {"items": []})
    world.work()
    assert len(received(world.metro)) == 3
    world.move_to("2022-06-09T10:00")
    assert [one.held_for for one in world.mail_to(world.metro)] == [None] * 6


def test_word_of_a_forum_waits_only_if_the_digest_comes_in_good_time(world, arrange):
    digest.choose(world.metro, wanted=True)
    arrange("2022-05-24T14:00")
    arrange("2022-06-01T14:00")
    world.work()
    assert [one.subject for one in received(world.metro)] == ["Invitation: Forum, 24 May 2022"]


def test_a_worker_that_was_down_still_sends_one_a_day_and_loses_nothing(world, case):
    world.work()  # the notices leave before it stops
    discussion.comment(world.metro, case, text="First thought")
    world.move_to("2022-05-25T05:00", worker=False)
    world.work()
    discussion.comment(world.metro, case, text="Second thought")
    world.move_to("2022-05-25T23:00")
    assert len(digests(world.planner)) == 1
    world.client(world.planner).post("/digest/stop/")
    discussion.comment(world.metro, case, text="Third thought")
    world.move_to("2022-05-26T08:00")
    _, at_once, last = received(world.planner)
    assert "Third thought" in at_once.body
    assert "Second thought" in last.body


def test_someone_deactivated_overnight_gets_no_digest(world, case):
    discussion.comment(world.metro, case, text="First thought")
    world.planner.is_active = False
    world.planner.save_as(world.admin)
    world.move_to("2022-05-24T08:00")
    assert received(world.planner) == []
