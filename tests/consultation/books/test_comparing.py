"""Two editions side by side."""

from consultation.books import comparison
from proposals import changes
from rulebook.network import register
from rulebook.srt import SrtKey
from tests.rulebook.network import files as bplan
from tests.world import SAMPLE_PAGE

COMPARE = "/rules/wessex/2022/4.2/compare/"
PAGE = SAMPLE_PAGE.read_text(encoding="utf-8")


def page(world, **chosen):
    return world.client(world.outsider).get(COMPARE, chosen).text


def test_editions_far_apart_show_old_beside_new_with_every_proposal_behind_it(world):
    cases = []
    for technical_s in (172, 205):
        cases.append(world.accepted(world.amendment(technical_s)))
        world.publish(cases[-1])
    whole, last = page(world), page(world, old="2022-4.3", new="2022-4.4")
    links = [case.proposal.get_absolute_url() for case in cases]
    assert "<del>2½#*</del>" in whole
    assert "<ins>3½#*</ins>" in whole
    assert [link in whole for link in links] == [True, True]
    assert [link in last for link in links] == [False, True]
    assert "<del>3½#*</del>" in page(world, old="2022-4.4", new="2022-4.2")


def test_a_change_that_was_undone_is_no_difference(world):
    for technical_s in (172, 150):
        world.publish(world.accepted(world.amendment(technical_s)))
    assert "has no differences" in page(world)


def test_running_times_are_compared_in_either_direction(world):
    key, issued = SrtKey("Feltham", "Whitton", "", "450", "stop", "pass"), [world.baseline]
    for action, seconds in (("add", 120), ("amend", 150), ("amend", 180)):
        working, known = changes.Working(seconds, None, ""), world.book.srts.first()
        world.publish(world.accepted(changes.to_srt(key, action, working, known=known)))
        issued.append(world.book)

    def compared(old, new):
        [change] = comparison.changes(issued[old], issued[new])
        return [side and side.seconds for side in (change.old, change.new)]

    assert [compared(0, 2), compared(1, 3), compared(2, 1)] == [[None, 150], [120, 180], [150, 120]]
    assert "FELTHAM to WHITTON: running time added" in page(world)


def test_the_old_running_time_is_the_one_bplan_had_when_the_new_one_was_agreed(world):
    for time in ("+04'00", "+04'30"):
        bplan.load(world, bplan.whole(bplan.GEOGRAPHY, bplan.tlk(time)))
    known, working = register.latest([bplan.KEY])[bplan.KEY], changes.Working(300, None, "")
    world.publish(world.accepted(changes.to_srt(bplan.KEY, "amend", working, known=known)))
    bplan.load(world, bplan.whole(bplan.GEOGRAPHY, bplan.tlk("+05'00")))
    [change] = comparison.changes(world.baseline, world.book)
    assert (change.old.seconds, change.new.seconds) == (270, 300)


def test_many_differences_are_paged_in_the_order_of_the_book(world):
    rows = "".join(f"{f'Class {n} units':<78}1\n" for n in range(100, 160))
    world.import_text(PAGE.replace("Terminating trains", rows + "Terminating trains"), year=2023)
    first, second = page(world), page(world, old="2022-4.2", new="2023-4.2", page=2)
    assert "has 60 differences" in first
    assert first.index("Class 100") < first.index("Class 149")
    assert ("Class 150" in first, "Class 150" in second) == (False, True)


def test_the_page_says_what_to_do_when_there_is_nothing_to_compare(world):
    assert "only one edition" in page(world)
    world.publish(world.accepted())
    assert "Choose two different editions" in page(world, old="2022-4.3")
    assert "Choose the old edition from the list" in page(world, old="1999-9.9")
