from dataclasses import replace

from proposals.descriptions import in_brief, in_lines
from rulebook.content import Content, Kind

OLD = Content(Kind.JUNCTION_MARGIN, ("Up train", "", "2½#"), columns=("First", "Second", "Margin"))
NEW = replace(OLD, cells=("Up train", "", "3#"))


def test_a_changed_value_is_given_before_and_after_under_its_heading():
    assert in_lines(OLD, NEW) == ["First: Up train", "Margin: from 2½# to 3#"]
    assert in_brief(OLD, NEW) == "Up train: from 2½# to 3#"


def test_a_rule_added_or_deleted_is_given_as_it_stands():
    assert in_lines(None, OLD) == in_lines(OLD, None) == ["First: Up train", "Margin: 2½#"]
    assert in_brief(None, OLD) == "Up train, 2½#"


def test_long_wording_gets_a_line_for_each_form():
    old, new = (
        Content(Kind.TEXT, (f"Trains must be checked {how}.",)) for how in ("once", "twice")
    )
    assert in_lines(old, new) == [
        "Wording before: Trains must be checked once.",
        "Wording after: Trains must be checked twice.",
    ]
