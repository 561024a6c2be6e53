from datetime import date

import pytest

from consultation.publishing import commentary
from consultation.tovr import checks
from rulebook.network import register
from rulebook.network.models import Srt
from tests.consultation.request_steps import take
from tests.rulebook.network.files import load, tlk
from tprflow.errors import Refused


def test_agreed_srts_name_their_tovr_and_export_as_rows_that_load_back(world, tovrs):
    case = tovrs.awaiting_decision()
    tovrs.decide(case, "amend")
    agreed = {(one.key, one.seconds, one.valid_from) for one in register.agreed()}
    assert {(one.cause, one.cause_url) for one in register.agreed()} == {
        (case.number, case.get_absolute_url())
    }
    assert checks.check(tovrs.train()).missing == []
    load(world, world.client(world.planner).get(f"/requests/{case.pk}/srts.txt").content)
    loaded = Srt.current().filter(valid_from=date(2022, 5, 31)).exclude(added_in=0)
    assert {(one.key, one.seconds, one.valid_from) for one in loaded} == agreed


def test_they_are_listed_once_in_the_routes_next_commentary(world, tovrs):
    case = tovrs.awaiting_decision()
    tovrs.decide(case)
    take(world.planner, case, "bplan")
    first = commentary.letter(world.publish(world.accepted()))
    listed = [line.new.seconds for line in first.changes if line.proposal == case.number]
    assert (listed, list(register.unlisted())) == ([180, 240], [])
    assert "6L45" not in commentary.as_html(first)
    second = commentary.letter(world.publish(world.accepted(world.amendment(230))))
    assert case.number not in commentary.as_html(second)


def test_the_task_to_publish_counts_them_as_the_commentary_does(world, tovrs):
    tovrs.decide(tovrs.awaiting_decision())
    decided, admin = world.accepted(), world.client(world.admin)
    assert "3 changes for" in admin.get("/").text
    assert "will also list 2 running times agreed for TOVRs" in admin.get("/publish/").text
    assert len(commentary.letter(world.publish(decided)).changes) == 3


def test_a_comparison_links_each_to_its_request(world, tovrs):
    case = tovrs.awaiting_decision()
    tovrs.decide(case)
    page = world.client(world.planner).get(
        f"{world.publish(world.accepted()).get_absolute_url()}compare/"
    )
    assert page.text.count(f'<a href="{case.get_absolute_url()}">Request {case.number}</a>') == 2


def test_an_srt_that_has_come_to_exist_meanwhile_is_never_replaced(world, tovrs):
    case, amended = tovrs.awaiting_decision(), tovrs.values("amended", 210)
    load(world, tlk("+03'30", "BROOK COLE", "-1 -1") + tlk())
    with pytest.raises(Refused, match="now has an SRT of 3½ min"):
        tovrs.decide(case)
    with pytest.raises(Refused, match="Choose “Amended”"):
        tovrs.decide(case, **amended)
    tovrs.values = lambda *_: amended
    tovrs.decide(case, "amend")
    assert [one.key.link for one in register.agreed()] == ["COLE to DALE"]
