import pytest

from rulebook.content import Content, Kind, footnotes


def row(*cells, **place):
    return Content(Kind.ROW, cells, **{"section": "5.3"} | place)


@pytest.mark.parametrize("mark", "†‡§£~+@¥")
def test_any_mark_ties_a_row_to_its_footnote(mark):
    margin = Content(Kind.JUNCTION_MARGIN, ("Up", "Down", f"3½{mark}"))
    note = Content(Kind.FOOTNOTE, (mark, "Not on Sundays."))
    assert footnotes([margin, note]) == [[note], []]
    assert margin.values[2].seconds == 210


def test_a_mark_on_a_title_or_a_heading_belongs_to_every_row():
    assert row("1", "208", table="Lengths*", columns=("Platform", "Metres ‡")).marks == ["‡", "*"]


def test_signs_with_their_everyday_meanings_are_not_marks():
    assert row("1600t+ & TR50+", "AB+2", "+½", "£5 or ~10", "desk@example.org").marks == []


@pytest.mark.parametrize(
    "entry",
    [
        row("South Siding", "10", columns=("", "Cars")),
        row("South Siding", "10", table="Berthing Facilities"),
        row("2", "Ordinary passenger train"),
        row("5", "8", "12", columns=("Plat", "Length", "Class 450")),
        row("Sandite", "4", section="Appendix I"),
    ],
)
def test_counts_and_lengths_are_not_planning_values(entry):
    assert entry.values == {}


def test_an_allowance_of_no_known_kind_is_a_planning_value():
    assert row("Class 158", "2", table="Attachment of Units").values[1].seconds == 120
