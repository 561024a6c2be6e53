import pytest

from consultation.forums import minutes
from consultation.forums.models import Action, Meeting
from tests.forms import send, words
from tests.pdfs import text_of
from tprflow.errors import Refused, Stale


@pytest.fixture
def meeting(world):
    world.submitted()
    world.submitted(author=world.metro)  # not yet notified, so not for a forum
    answers = {
        "starts_at": "2022-05-25T13:30",
        "venue": "Woking",
        "other_items": "Any other business",
    }
    send(world.client(world.planner), "/forums/new/wessex/", **answers)
    return Meeting.objects.get()


def minute(world, meeting):
    world.move_to("2022-05-26T10:00")
    planner, address = world.client(world.planner), meeting.get_absolute_url()
    answers = {f"attendance_{one.organisation_id}": "attended" for one in world.operators}
    answers[f"attendance_{world.freight.organisation_id}"] = "absent"
    answers |= {f"item_{item.pk}": "Wording to be checked" for item in meeting.items.all()}
    send(planner, f"{address}minutes/", **answers)
    send(
        planner,
        f"{address}actions/",
        text="Send timings",
        owner=world.metro.organisation_id,
        due_on="2022-06-10",
    )
    return planner


def test_the_agenda_is_drawn_from_open_proposals_and_sent_to_the_routes_operators(world, meeting):
    invitation = world.mail_to(world.charter)[-1]
    assert invitation.subject == "Invitation: Wessex TPR forum, 25 May 2022"
    assert "1. WES-0001: Whitton margin\n2. Any other business\n\n" in invitation.body
    assert world.client(world.other_planner).get("/forums/new/wessex/").status_code == 403


def test_minutes_are_private_until_issued_and_then_frozen(world, meeting):
    with pytest.raises(Refused, match="not been held yet"):
        minutes.issue(world.planner, meeting)
    planner, operator, address = (
        minute(world, meeting),
        world.client(world.metro),
        meeting.get_absolute_url(),
    )
    proposal = meeting.items.first().proposal.get_absolute_url()
    assert not any("Wording to be" in operator.get(page).text for page in (address, proposal))

    send(planner, f"{address}minutes/issue/")
    text = text_of(b"".join(operator.get(f"{address}minutes.pdf").streaming_content))
    assert all(
        part in text
        for part in ("Freight Absent", "Wording to be checked", "Send timings Metro 10 June 2022")
    )
    assert "Wessex TPR forum, 25 May 2022Wording to be checked" in words(operator.get(proposal))
    assert "Not there: Freight." in words(operator.get(f"{proposal}history/"))
    assert set(world.standings(meeting.items.first().proposal.case).values()) == {"awaited"}
    with pytest.raises(Stale, match="minutes are issued"):
        minutes.save(world.planner, meeting, attendance={}, notes={})


def test_an_actions_owner_is_reminded_until_it_closes_it(world, meeting):
    minute(world, meeting)
    minutes.issue(world.planner, meeting)
    world.move_to("2022-06-14T10:00")
    reminders = [
        one.subject[:8] for one in world.mail_to(world.metro) if "forum action" in one.subject
    ]
    assert reminders == ["Reminder", "Overdue:"]

    owner, address = world.client(world.metro), f"/forums/actions/{Action.objects.get().pk}/close/"
    assert "Send timings" in words(owner.get("/"))
    assert world.client(world.freight).get(address).status_code == 403
    send(owner, address, outcome="Sent")
    assert "Send timings" not in words(owner.get("/"))


def test_a_change_or_a_cancellation_is_sent_to_everyone_invited(world, meeting):
    planner, address = world.client(world.planner), meeting.get_absolute_url()
    send(
        planner,
        f"{address}edit/",
        starts_at="2022-05-27T10:00",
        invited=[world.metro.organisation_id],
    )
    send(planner, f"{address}cancel/", reason="No room")
    assert [one.subject.partition(":")[0] for one in world.mail_to(world.metro)[-2:]] == [
        "Changed",
        "Cancelled",
    ]
    assert world.mail_to(world.charter)[-1].subject.startswith("No longer invited")
