"""Late Final Rules do not shorten the time to appeal against them."""

from datetime import date

import pytest

from consultation.cases.services import appeals
from consultation.cycles import dates, final_rules
from consultation.publishing.commentary import Length
from tests import guarantees
from tests.forms import words
from tests.world import london
from tprflow import wording
from tprflow.errors import Refused


@pytest.fixture
def case(world, cycling):
    case = cycling.propose()
    cycling.issue_draft()
    cycling.rule()
    yield case
    guarantees.check()


def issue(world, cycling, day):
    world.move_to(f"{day}T10:00")
    return final_rules.issue(world.admin, cycling.route_cycle)


def closings(cycling, case, edition):
    own = [one.deadlines.running().get().due_at for one in (cycling.route_cycle, case)]
    return {*own, appeals.closes_at(edition)}


@pytest.mark.parametrize(
    ("issued", "closes"),
    [
        ("2023-01-20", "2023-02-24"),
        ("2023-02-03", "2023-02-24"),
        ("2023-02-23", "2023-03-16"),
        ("2023-03-27", "2023-04-19"),  # after D-41, and across Easter
    ],
)
def test_appeals_close_at_the_later_of_d41_and_15_working_days(
    world, cycling, case, issued, closes
):
    world.move_to(f"{issued}T10:00")
    letter = final_rules.preview(world.admin, cycling.route_cycle, length=Length.LONG)
    edition, due = issue(world, cycling, issued), london(f"{closes}T17:00")
    assert closings(cycling, case, edition) == {due} == {letter.closes_at}
    assert wording.when(due) in world.mail_to(world.metro)[-1].body
    assert wording.when(due) in words(world.client(world.metro).get(case.get_absolute_url()))


def test_an_appeal_after_d41_is_heard_until_the_later_date(world, cycling, case):
    issue(world, cycling, "2023-02-23")
    world.move_to("2023-03-16T16:00")
    assert "reminder of 5pm on Thu 16 March" in world.mail_to(world.metro)[-1].subject
    appeals.lodge(world.metro, case, changes=cycling.changes(), grounds="Unfair.")
    world.move_past("2023-03-16T17:00")
    with pytest.raises(Refused, match="ended at 5pm on Thu 16 March 2023"):
        appeals.lodge(world.freight, case, changes=cycling.changes(), grounds="Unfair.")


def test_moving_d41_keeps_to_the_later_of_the_two(world, cycling, case, settings):
    settings.FINAL_APPEAL_DAYS = 10
    edition = issue(world, cycling, "2023-02-23")
    for moved_to, closes in ((2, 9), (17, 17), (3, 9)):
        milestone = cycling.cycle.milestones.get(key="D-41")
        dates.move_milestone(world.admin, milestone, day=date(2023, 3, moved_to), reason="Asked")
        assert closings(cycling, case, edition) == {london(f"2023-03-{closes:02}T17:00")}
