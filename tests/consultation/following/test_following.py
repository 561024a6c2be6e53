from collections import Counter
from dataclasses import replace

import pytest
from django.core import mail

from consultation.cases.services import notices, submissions
from consultation.following import follows
from consultation.following.models import Follow
from consultation.following.news import NEWS_TEMPLATE, announce
from consultation.forums.services import cancel_meeting
from proposals import changes
from rulebook.network import matches
from tests.consultation.cycles.conftest import Cycling
from tests.consultation.request_steps import take
from tests.consultation.tovr.conftest import Requests
from tests.forms import send, words
from tprflow.errors import Refused


def heard(world, person):
    world.work()
    return [one.subject for one in world.mail_to(person) if one.letter == NEWS_TEMPLATE]


def test_a_person_follows_and_stops_on_the_pages(world):
    client = world.client(world.outsider)
    assert "/following/routes/wessex/" in client.get(world.book.get_absolute_url()).text
    assert "It has Feltham." in words(send(client, "/following/routes/wessex/", location="felt"))
    for typed in ("FELTHAM", "Feltham"):
        page = send(client, "/following/routes/wessex/", location=typed)
    assert "You follow Feltham (Wessex)." in words(page)
    stop = f"/following/{Follow.objects.get().pk}/stop/"
    world.client(world.metro).post(stop)
    assert Follow.objects.exists()
    client.post(stop)
    assert not Follow.objects.exists()
    with pytest.raises(Refused, match="No Wessex rule book has a location “Ely”"):
        follows.follow(world.outsider, world.route, "Ely")


def test_followers_hear_once_of_each_step_where_they_follow_and_not_on_top_of_a_notice(world):
    for person in (world.outsider, world.metro, world.planner):
        follows.follow(person, world.route)
    follows.follow(world.outsider, world.route, "Whitton Jn")
    follows.follow(world.other_planner, world.route, "Whitton Jn")
    follows.follow(world.admin, world.route, "Feltham")
    world.publish(world.accepted())
    news = [
        "WES-0001 is proposed: Whitton margin",
        "WES-0001 is decided: Whitton margin",
        "Wessex 2022 version 4.3 is published",
    ]
    assert heard(world, world.outsider) == heard(world, world.other_planner) == news
    for event in world.events("round.notified"):
        announce(event.number)
    assert heard(world, world.outsider) == news
    assert [heard(world, one) for one in (world.metro, world.planner, world.admin)] == [[]] * 3


def test_nothing_is_heard_of_a_proposal_until_it_is_open_to_participants(world):
    follows.follow(world.outsider, world.route)
    case = submissions.submit(world.metro, world.draft(author=world.metro))
    assert heard(world, world.outsider) == []
    notice = notices.Notice([world.freight.organisation], supported=True, comments="Sound.")
    notices.notify(world.planner, case, notice)
    notices.add_operators(world.planner, case, [world.charter.organisation])
    assert heard(world, world.outsider) == ["WES-0001 is proposed: Whitton margin"]


def test_a_forum_is_news_where_its_agenda_is_when_called_moved_or_cancelled(world, arrange):
    agenda = [world.submitted().proposal]
    follows.follow(world.outsider, world.route, "Whitton Junction")
    follows.follow(world.charter, world.route, "Feltham")
    meeting = None
    for day, venue in (("01", "Woking"), ("01", "Online"), ("02", "Online"), ("01", "Online")):
        meeting = arrange(f"2022-06-{day}T10:00", meeting, proposals=agenda, venue=venue)
        world.work()
    cancel_meeting(world.planner, meeting, reason="Strike")
    assert heard(world, world.outsider) == [
        "Forum: Forum, 1 June 2022",
        "Forum: Forum, 2 June 2022",
        "Forum: Forum, 1 June 2022",
        "Cancelled: Forum, 1 June 2022",
    ]
    assert heard(world, world.charter) == []


def test_a_draft_of_300_changes_and_its_final_rules_each_send_a_person_one_message(world):
    cycling, row = Cycling(world), world.entry().content
    added = [
        changes.to_entry(
            replace(row, cells=(f"Train {number}", "Up train", "3")),
            changes.Working(172),
            column=2,
        )
        for number in range(300)
    ]
    for start in range(0, 300, 100):
        cycling.propose(*added[start : start + 100])
    world.move_to("2022-10-21T10:00")
    everyone = [*world.operators, world.planner, world.colleague, world.outsider]
    for person in everyone:
        follows.follow(person, world.route)
        follows.follow(person, world.route, "Whitton Junction")
    once = Counter(person.email for person in everyone)
    mail.outbox.clear()
    assert cycling.issue_draft().amendments.count() == 300
    world.work()
    assert Counter(one.to[0] for one in mail.outbox) == once
    world.move_to("2023-02-03T10:00")
    cycling.rule()
    mail.outbox.clear()
    cycling.issue_final()
    world.work()
    assert Counter(one.to[0] for one in mail.outbox) == once


def test_followers_hear_only_what_a_tovrs_consultation_shares(world):
    tovrs = Requests(world)
    matches.confirm(world.planner, world.route, "Feltham", ["COLE"])
    matches.confirm(world.planner, world.route, "Whitton Junction", ["ASHBY"])
    follows.follow(world.outsider, world.route, "Feltham")
    follows.follow(world.charter, world.route, "Whitton Junction")  # only the train goes there
    case = tovrs.awaiting_decision()
    tovrs.decide(case)
    assert heard(world, world.outsider) == [f"{case}: SRTs assured and put to consultation"]
    take(world.planner, case, "bplan")
    assert heard(world, world.outsider)[1:] == [f"{case}: Entered in Bplan"]
    assert not any("6L45" in one.body for one in world.mail_to(world.outsider))
    assert heard(world, world.charter) == []


HEADWAYS = """\
NETWORK RAIL                       Timetable Planning Rules                   Version:   4.2
Route: Wessex                 Final Rules for Subsidiary Change               Date:      4 Mar 2022
                                      Timetable 2022                          Page:      9 of 90

5.2 Headways

SW210 CLAPHAM JUNCTION TO READING
TIMING POINT                                DOWN        UP          NOTES
Whitton Jn – Feltham                        3           3
Feltham Depot (exclusive) to Ashford        4           4
"""


def test_following_a_place_catches_a_headway_that_names_it(world):
    world.import_text(HEADWAYS)
    places = {world.outsider: "Whitton Junction", world.admin: "feltham"}
    for person, place in (places | {world.other_planner: "Ashford"}).items():
        follows.follow(person, world.route, place)
    for headway in ("whitton jn", "feltham depot"):
        world.submitted(world.amendment(290, entry=world.entry(headway)))
    first, second = ([f"WES-000{n} is proposed: Whitton margin"] for n in (1, 2))
    assert [heard(world, one) for one in places] == [first, first]
    assert heard(world, world.other_planner) == second
