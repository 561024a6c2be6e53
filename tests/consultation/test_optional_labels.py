"""A box that a service can insist on is not labelled optional."""

import re

from consultation.procedures import REQUESTS
from consultation.procedures.questions import Need
from tests.proposals.pages import start, visit


def optional_on(page):
    return set(re.findall(r'for="id_([\w-]+)">[^<]*<span class="optional"', page.html))


def test_a_running_time_and_a_calculator(world):
    assert optional_on(start(world, do="srt")) == {"line", "reason", "srt-uplift_percent"}
    page = visit(world, "calculator", "platform_reoccupation")
    assert optional_on(page) == {"platform_reoccupation-reset_s", "platform_reoccupation-uplift_s"}


def test_a_notice(world):
    page = visit(world, "cases:submit", world.draft().pk)
    assert optional_on(page) == {"comments", "respond_days", "decide_days", "appeal_days"}


def test_a_decision(world):
    case = world.submitted()
    world.move_to("2022-06-09T10:00")
    page = visit(world, "cases:decide", case.proposal_id)
    assert "Amended value" in page.text
    assert optional_on(page) == set()


def test_the_questions_of_every_request():
    forms = [form for procedure in REQUESTS for form in procedure.forms.values()]
    never_needed = {one for form in forms for one in _keys(form, Need.NEVER)}
    conditional = {"departure", "emergency", "must_run_on", "operator_days", "planner_days"}
    assert "comments" in never_needed
    assert never_needed & conditional == set()


def _keys(form, need):
    return [one.key for one in form.questions if one.need is need]
