"""What becomes of mail when things change while it waits."""

from datetime import date
from importlib import import_module

import pytest
from django.apps import apps
from django.db import connection

from consultation.cases.services import notices, submissions
from consultation.forums.models import Meeting
from consultation.forums.services import (
    Arrangements,
    add_action,
    arrange_meeting,
    cancel_meeting,
    close_action,
    issue_minutes,
    save_minutes,
)
from tests.tprflow.mail.admin import DEFERRED, UNKNOWN, amend, set_mailbox
from tests.world import london
from tprflow.accounts.models import User
from tprflow.console import people
from tprflow.jobs import queue
from tprflow.mail.models import Message

RIGHT = "right@example.org"


def subjects(smtp, address):
    return [one["Subject"] for one in smtp.to(address)]


def fates(world, person):
    return [one.discarded_because or one.state for one in world.mail_to(person)]


def left_at(case, person):
    return case.rounds.last().consultees.get(organisation=person.organisation).notice_left_at


def recover(world, smtp):
    smtp.replies.clear()
    queue.retry(queue.in_trouble())
    world.work()


@pytest.mark.parametrize("reply", [UNKNOWN, DEFERRED])
def test_a_waiting_notice_follows_a_corrected_address_at_once(world, smtp, reply):
    wrong = world.metro.email
    smtp.replies[wrong] = reply
    case = world.submitted()
    world.work()
    smtp.replies.clear()
    amend(world, world.metro, email=RIGHT)
    world.work()
    [notice], [alert] = subjects(smtp, RIGHT), subjects(smtp, wrong)
    assert ("respond by" in notice, "address was changed" in alert) == (True, True)
    assert left_at(case, world.metro)


def test_it_follows_a_corrected_mailbox_and_is_discarded_with_a_removed_one(world, smtp):
    metro, freight = world.metro.organisation, world.freight.organisation
    set_mailbox(world, metro, "wrong@example.org")
    set_mailbox(world, freight, "closed@example.org")
    world.submitted()
    set_mailbox(world, metro, RIGHT)
    set_mailbox(world, freight, "")
    world.work()
    assert {one["To"] for one in smtp.received} == {RIGHT, *(p.email for p in world.operators)}
    removed = Message.objects.get(address="closed@example.org")
    assert removed.discarded_because == "The shared mailbox of Freight has been removed."


def test_a_notice_that_left_for_a_wrong_address_does_not_count_and_goes_again(world, smtp):
    case = world.submitted()
    world.respond(case, world.freight)
    world.move_to("2022-05-25T10:00")
    [first] = world.mail_to(world.metro)
    amend(world, world.metro, email=RIGHT)
    amend(world, world.freight, email="renamed@example.org")
    first.refresh_from_db()
    assert (first.state, left_at(case, world.metro)) == ("Sent to a wrong address", None)
    world.work()
    assert left_at(case, world.metro) == london("2022-05-25T10:00")
    assert (len(smtp.to(RIGHT)), smtp.to("renamed@example.org")) == (1, [])
    assert len(world.events("notice.misdirected")) == 1


def test_mail_that_an_earlier_release_stored_finds_its_recipient(world, smtp):
    set_mailbox(world, world.freight.organisation, "control@example.org")
    world.submitted()
    Message.objects.update(person=None)
    User.objects.filter(pk=world.charter.pk).update(email=RIGHT)  # corrected before the upgrade
    migration = import_module("tprflow.mail.migrations.0004_fill_recipients")
    migration.fill(apps, connection.schema_editor())
    world.work()
    others = {one.email for one in (world.metro, world.intercity, world.freight)}
    assert {one["To"] for one in smtp.received} == {RIGHT, "control@example.org", *others}


def test_nothing_reaches_someone_who_was_deactivated_or_has_moved(world, smtp):
    world.submitted()
    amend(world, world.metro, is_active=[])
    amend(world, world.freight, organisation=world.outsider.organisation_id)
    world.work()
    assert {one["To"] for one in smtp.received} == {world.intercity.email, world.charter.email}
    assert fates(world, world.metro) == ["Metro operator has been deactivated."]
    assert fates(world, world.freight) == ["Freight operator has left Freight."]


def test_only_the_latest_invitation_is_sent_and_only_to_the_present_address(world, smtp):
    person = people.invite(
        world.admin,
        name="New operator",
        email="wrong@example.org",
        role="operator",
        organisation=world.metro.organisation,
    )
    amend(world, person, email=RIGHT)
    people.invite_again(world.admin, person)
    world.work()
    [arrived] = smtp.received
    assert (arrived["To"], arrived["Subject"]) == (RIGHT, "Your tprflow account")
    assert {one.body for one in Message.objects.all()} == {""}


def test_nobody_is_asked_to_respond_by_a_date_that_has_passed(world, smtp):
    smtp.replies[world.metro.email] = DEFERRED
    case = world.submitted()
    world.move_to("2022-06-09T10:00")
    notices.add_operators(world.planner, case, [world.metro.organisation])
    recover(world, smtp)
    [subject] = subjects(smtp, world.metro.email)
    assert "respond by 5pm on Thu 23 June 2022" in subject


def test_nobody_is_asked_to_respond_to_a_withdrawn_proposal(world, smtp):
    case = world.submitted()
    submissions.withdraw(world.planner, case, reason="Not needed.")
    world.work()
    assert subjects(smtp, world.metro.email) == ["WES-0001: withdrawn"]
    assert fates(world, world.metro) == ["WES-0001 has been withdrawn.", "Sent"]


def test_a_reminder_is_dropped_once_its_date_is_met_or_moved(world, smtp):
    case = world.submitted()
    world.work()
    smtp.replies.update({one.email: DEFERRED for one in world.operators})
    world.move_to("2022-06-01T10:00")
    world.respond(case, world.metro)
    later = {"day": date(2022, 6, 20), "reason": "More time."}
    notices.move_deadline(world.planner, case, operators=[world.freight.organisation], **later)
    recover(world, smtp)
    reminded = {one["To"] for one in smtp.received if "reminder" in one["Subject"]}
    assert reminded == {world.intercity.email, world.charter.email}
    assert "now due by 5pm on Mon 20 June" in subjects(smtp, world.freight.email)[-1]


def forum(world, starts_at, meeting=None, invited=None):
    invited = [one.organisation for one in invited or [world.metro]]
    plan = Arrangements("Forum", london(starts_at), "Room 1", invited, [], ["Dwells"])
    return arrange_meeting(world.planner, meeting or Meeting(route=world.route), plan)


def test_nobody_is_invited_to_a_forum_that_was_cancelled_moved_or_held(world, smtp):
    cancel_meeting(world.planner, forum(world, "2022-06-01T10:00"), reason="No business.")
    forum(world, "2022-06-07T10:00", forum(world, "2022-06-06T10:00"))
    forum(world, "2022-05-23T14:00")
    world.move_to("2022-05-23T15:00", worker=False)
    world.work()
    told = ["Cancelled: Forum, 1 June 2022", "Changed: Forum, 7 June 2022"]
    assert subjects(smtp, world.metro.email) == told


def test_nobody_is_reminded_of_a_forum_action_that_is_closed(world, smtp):
    meeting = forum(world, "2022-05-23T09:00", invited=[world.metro, world.freight])
    done, _ = (
        add_action(
            world.planner, meeting, text="Time it", owner=one.organisation, due_on=date(2022, 6, 9)
        )
        for one in (world.metro, world.freight)
    )
    present = {one.organisation_id: ("attended", "") for one in (world.metro, world.freight)}
    save_minutes(world.planner, meeting, attendance=present, notes={meeting.items.get().pk: "Met"})
    issue_minutes(world.planner, meeting)
    smtp.replies.update({one.email: DEFERRED for one in world.operators})
    world.move_to("2022-06-08T10:00")
    close_action(world.metro, done, outcome="Timed.")
    recover(world, smtp)
    reminded = [one["To"] for one in smtp.received if "forum action" in one["Subject"]]
    assert reminded == [world.freight.email]
