"""Changing accounts as an admin does, on the pages."""

from tests.forms import send, words

DEFERRED = "451 4.7.1 Greylisted"
UNKNOWN = "550 5.1.1 No such user"


def amend(world, person, **answers):
    page = send(world.client(world.admin), f"/manage/people/{person.pk}/", **answers)
    assert "There is a problem" not in words(page)
    person.refresh_from_db()


def set_mailbox(world, organisation, mailbox):
    send(world.client(world.admin), f"/manage/organisations/{organisation.pk}/", mailbox=mailbox)
    organisation.refresh_from_db()
    assert organisation.mailbox == mailbox
