"""What a case's letters and pages tell an operator or a planner at a glance."""

from datetime import date

from consultation.cases.services import notices
from tests.forms import send, words
from tests.world import RESPONSES_CLOSE
from tprflow import wording


def two_changes(world):
    other = world.entry("hounslow curve up train off the feltham")
    return world.submitted(world.amendment(), world.amendment(200, entry=other))


def page(world, person, case, action=""):
    return words(world.client(person).get(case.get_absolute_url() + action))


def test_the_notice_gives_its_link_first_and_each_old_value_beside_the_new(world):
    case = two_changes(world)
    body = world.mail_to(world.metro)[-1].body
    assert body.index(case.respond_url) < body.index("Reason:")
    assert "Respond here by 5pm on Wed 8 June 2022" in body
    assert (
        "1. Whitton Junction: amend junction margin\n"
        "   First Movement: Up train off the Feltham line\n"
        "   Second Movement: Up train off the Hounslow curve\n"
        "   Margin: from 2½#* to 3#*\n"
        "   # Add half a minute behind freight.\n"
    ) in body
    assert "Margin: from 3 to 3½" in body


def test_the_decision_and_the_appeal_tell_two_changes_at_one_place_apart(world):
    case = two_changes(world)
    world.respond(case, world.freight, "investigate", "Time it with us.")
    world.move_past(RESPONSES_CLOSE)
    assert "Time it with us." in page(world, world.planner, case, "decide/").split("Answers to")[1]
    world.decide(case, "amend", 240)
    assert "Margin: from 2½#* to 4#*" in world.mail_to(world.freight)[-1].body
    assert (
        "1. Whitton Junction: amend junction margin (Up train off the Feltham line, "
        "Up train off the Hounslow curve: from 2½#* to 4#*). Amended. "
        "2. Whitton Junction: amend junction margin (Up train off the Hounslow curve, "
        "Up train off the Feltham line: from 3 to 4). Amended."
    ) in page(world, world.freight, case, "appeal/")


def test_an_operator_is_told_what_silence_costs_and_then_that_it_is_done(world):
    case = world.submitted()
    assert "deemed to agree, and loses its right" in page(world, world.metro, case, "respond/")
    text = words(send(world.client(world.metro), case.respond_url, verdict="agree"))
    assert "Metro has responded." in text
    assert "1 of 4 operators has responded." in text
    assert "can change its response until 5pm on Wed 8 June" in world.mail_to(world.metro)[-1].body


def test_a_deadline_is_repeated_for_each_operator_only_when_they_differ(world):
    case = world.submitted()
    assert "Due by" not in page(world, world.planner, case)
    freight = [world.freight.organisation]
    notices.move_deadline(
        world.planner, case, operators=freight, day=date(2022, 6, 10), reason="Leave."
    )
    text = page(world, world.planner, case)
    assert "Freight No response yet Due by 5pm on Fri 10 June 2022" in text
    assert "Metro No response yet Due by 5pm on Wed 8 June 2022" in text


def test_a_phrase_in_mid_sentence_keeps_its_names_and_abbreviations():
    phrases = ["In the Draft Rules", "SRTs missing", "Assure the SRTs"]
    expected = ["in the Draft Rules", "SRTs missing", "assure the SRTs"]
    assert [wording.uncapfirst(one) for one in phrases] == expected
