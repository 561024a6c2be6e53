"""What an admin does about one message, on the outbox's pages."""

from consultation.cases.services import appeals, notices, submissions
from tests.forms import send, words
from tests.tprflow.mail.admin import UNKNOWN, amend
from tprflow.audit import log
from tprflow.console import people


def page_of(message):
    return f"/manage/outbox/{message.pk}/"


def test_a_failed_message_is_tried_again_and_a_sent_one_is_copied(world, smtp):
    smtp.replies[world.metro.email] = UNKNOWN
    case, admin = world.submitted(), world.client(world.admin)
    world.work()
    [notice] = world.mail_to(world.metro)
    assert "What went wrongThe mail server refused" in words(admin.get(page_of(notice)))
    smtp.replies.clear()
    for expected in (1, 2):
        send(admin, f"{page_of(notice)}resend/", page=admin.get(page_of(notice)))
        world.work()
        assert len({one["Message-ID"] for one in smtp.to(world.metro.email)}) == expected
    consultee = case.rounds.get().consultees.get(organisation=world.metro.organisation)
    assert consultee.notices.count() == 2
    assert [one.actor for one in world.events("mail.resent")] == [world.admin] * 2
    assert "Sent it again, to metro-operator@example.org." in words(admin.get(page_of(notice)))


def test_a_discarded_notice_never_leaves_and_nobody_is_deemed_on_it(world, smtp):
    case, admin = world.submitted(), world.client(world.admin)
    discard = f"{page_of(world.mail_to(world.metro)[0])}discard/"
    assert "Say why it should not be sent." in words(send(admin, discard))
    assert "Discarded it: It was handed over." in words(
        send(admin, discard, reason="It was handed over.")
    )
    assert "has left or been discarded" in words(send(admin, discard, reason="Again."))
    assert list(admin.get("/manage/outbox/?unsent&q=METRO").context["page"]) == []
    assert list(admin.get("/manage/outbox/?q=METRO").context["page"]) == world.mail_to(world.metro)
    world.move_to("2022-06-09T10:00")
    assert not [one for one in smtp.to(world.metro.email) if "reminder" not in one["Subject"]]
    assert (world.standings(case)["Metro"], log.first_fault()) == ("unnotified", None)


def test_what_has_become_untrue_or_held_a_link_is_not_sent_again(world, smtp):
    case, admin = world.submitted(), world.client(world.admin)
    people.send_password_link(world.metro)
    world.work()
    submissions.withdraw(world.planner, case, reason="Not needed.")
    notice, link, _ = world.mail_to(world.metro)
    for message, why in ((notice, "has been withdrawn"), (link, "Send a new link")):
        assert why in words(admin.get(page_of(message)))
        assert why in words(admin.post(f"{page_of(message)}resend/"))
    assert (len(world.mail_to(world.metro)), world.events("mail.resent")) == (3, [])


def test_marking_its_only_notice_as_wrongly_addressed_undoes_a_deeming(world, smtp):
    freight = world.freight.organisation
    freight.mailbox = "control@example.org"
    freight.save()
    case = world.submitted()
    world.move_to("2022-06-09T10:00")
    admin = world.client(world.admin)
    for person in (world.metro, world.freight):
        mark = f"{page_of(world.mail_to(person)[0])}misdirected/"
        assert "Sent to a wrong address" in words(send(admin, mark, reason="It was mistyped."))
    standings = world.standings(case)
    assert (standings["Metro"], standings["Freight"]) == ("unnotified", "deemed")
    assert appeals.forfeited(case, world.metro.organisation) == ""
    assert world.metro.organisation in notices.addable(case)


def test_a_wrongly_addressed_notice_goes_again_once_and_only_to_a_corrected_address(world, smtp):
    world.submitted()
    world.work()
    admin, page = world.client(world.admin), page_of(world.mail_to(world.metro)[0])
    send(admin, f"{page}misdirected/", reason="It was mistyped.")
    assert "Correct the address first." in words(admin.post(f"{page}resend/"))
    amend(world, world.metro, email="right@example.org")
    amend(world, world.metro, name="Renamed")
    world.work()
    assert len(smtp.to("right@example.org")) == 1
