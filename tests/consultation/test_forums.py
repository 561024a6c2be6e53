import pytest

from consultation.cases.services import submissions
from consultation.forums.models import Action, Meeting
from consultation.forums.services import (
    Arrangements,
    arrange_meeting,
    cancel_meeting,
    close_action,
    issue_minutes,
    save_minutes,
)
from tests.forms import send, words
from tests.pdfs import text_of
from tests.world import london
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


def minute(world, meeting, outcome="more_work", other="none"):
    world.move_to("2022-05-26T10:00")
    planner, address = world.client(world.planner), meeting.get_absolute_url()
    answers = {f"attendance_{one.organisation_id}": "attended" for one in world.operators}
    answers[f"attendance_{world.freight.organisation_id}"] = "absent"
    answers |= {f"item_{item.pk}": "Wording to be checked" for item in meeting.items.all()}
    for item in meeting.items.all():
        answers[f"outcome_{item.pk}"] = outcome if item.proposal else other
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
        issue_minutes(world.planner, meeting)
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
        for part in (
            "Freight Absent",
            "Wording to be checked Outcome: more work needed.",
            "Send timings Metro 10 June 2022",
        )
    )
    assert "Wessex TPR forum, 25 May 2022More work needed. Wording to be" in words(
        operator.get(proposal)
    )
    assert "Outcome: more work needed. Not there: Freight." in words(
        operator.get(f"{proposal}history/")
    )
    assert set(world.standings(meeting.items.first().proposal.case).values()) == {"awaited"}
    with pytest.raises(Stale, match="minutes are issued"):
        save_minutes(world.planner, meeting, attendance={}, notes={})


def test_an_actions_owner_is_reminded_until_it_closes_it(world, meeting):
    minute(world, meeting)
    issue_minutes(world.planner, meeting)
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


def call(world, when, *other_items):
    invited = [one.organisation for one in world.operators]
    plan = Arrangements("Next", london(when), "", invited, [], other_items)
    return arrange_meeting(world.planner, Meeting(route=world.route), plan)


def titles(meeting):
    return [item.title for item in meeting.items.all()]


def test_a_proposal_needs_an_outcome_before_the_minutes_are_issued(world, meeting):
    planner = minute(world, meeting, outcome="")
    refused = send(planner, f"{meeting.get_absolute_url()}minutes/issue/")
    assert "Give the outcome of “WES-0001: Whitton margin”" in words(refused)


def test_deferred_items_and_open_actions_return_until_they_are_dealt_with(world, meeting):
    planner = minute(world, meeting, "deferred", "deferred")
    issue_minutes(world.planner, meeting)
    assert "by itself: “WES-0001: Whitton margin” and" in words(planner.get("/forums/new/wessex/"))
    send(planner, "/forums/new/wessex/", starts_at="2022-06-20T10:00", proposals=[])
    second = Meeting.objects.last()
    assert (
        "1. WES-0001: Whitton margin (deferred from Wessex TPR forum, 25 May 2022)\n"
        "2. Any other business (deferred from Wessex TPR forum, 25 May 2022)\n\n"
        "Open actions from earlier meetings:\n- Metro, by 10 June 2022: Send timings\n"
    ) in world.mail_to(world.charter)[-1].body
    send(planner, f"{second.get_absolute_url()}edit/", other_items="Dwells")
    assert titles(second) == ["WES-0001: Whitton margin", "Any other business", "Dwells"]

    world.move_to("2022-06-21T10:00")
    items = [item.pk for item in second.items.all()]
    save_minutes(
        world.planner,
        second,
        attendance={one.organisation_id: ("attended", "") for one in world.operators},
        notes=dict.fromkeys(items, "Discussed"),
        outcomes={items[0]: "supported", items[1]: "deferred"},
    )
    issue_minutes(world.planner, second)
    assert "Send timings (from Wessex TPR forum, 25 May 2022)" in second.minutes.html
    close_action(world.metro, Action.objects.get(), outcome="Sent")
    third = call(world, "2022-07-20T10:00")
    assert (titles(third), list(third.returning_actions)) == (["Any other business"], [])


def test_a_deferred_item_joins_a_meeting_already_called_and_moves_on_if_it_is_cancelled(
    world, meeting
):
    second, third = call(world, "2022-06-20T10:00", "Dwells"), call(world, "2022-07-20T10:00", "X")
    minute(world, meeting, "deferred")
    assert titles(second) == ["Dwells"]  # the minutes are still the planners' own
    issue_minutes(world.planner, meeting)
    assert (titles(second), titles(third)) == (["WES-0001: Whitton margin", "Dwells"], ["X"])
    assert world.mail_to(world.charter)[-1].subject == "Changed: Next, 20 June 2022"
    cancel_meeting(world.planner, second, reason="No room")
    assert titles(third) == ["WES-0001: Whitton margin", "X"]


def test_a_proposal_withdrawn_since_it_was_deferred_does_not_return(world, meeting):
    minute(world, meeting, "deferred")
    issue_minutes(world.planner, meeting)
    submissions.withdraw(world.planner, meeting.items.first().proposal.case, reason="Not needed")
    assert titles(call(world, "2022-06-20T10:00", "Dwells")) == ["Dwells"]


@pytest.mark.parametrize(
    ("moves", "order"), [({"D": 1}, "DABC"), ({"A": 3}, "BCAD"), ({"A": 4, "D": 1}, "DBCA")]
)
def test_an_agenda_is_reordered_and_keeps_its_order_when_the_meeting_is_edited(world, moves, order):
    meeting, planner = call(world, "2022-06-20T10:00", *"ABCD"), world.client(world.planner)
    places = {f"place_{meeting.items.get(title=name).pk}": to for name, to in moves.items()}
    send(planner, f"{meeting.get_absolute_url()}order/", **places)
    assert f"1. {order[0]}\n2. {order[1]}\n" in world.mail_to(world.metro)[-1].body
    send(planner, f"{meeting.get_absolute_url()}edit/", venue="Woking")
    assert titles(meeting) == list(order)


def test_nobody_is_named_for_an_operator_since_marked_absent(world, meeting):
    planner, address = minute(world, meeting), f"{meeting.get_absolute_url()}minutes/"
    metro = world.metro.organisation_id
    send(planner, address, **{f"attendees_{metro}": "Their planner"})
    assert "Their planner" in words(planner.get(meeting.get_absolute_url()))
    send(planner, address, **{f"attendance_{metro}": "absent"})
    assert meeting.invitations.get(organisation=metro).attendees == ""
