from hypothesis import given, settings
from hypothesis import strategies as st

from consultation.books.print_layout import fit_columns


def test_a_column_of_values_is_narrow_and_columns_of_movements_match():
    first, second, margin = fit_columns(
        ["First", "Second", "Margin"], [["Up train passes", "Down train departs for Ely", "3"]]
    ).widths
    assert first == second > 3 * margin


def test_a_long_note_does_not_squeeze_a_name_into_pieces():
    name, note = fit_columns([], [["Southampton", "A long note. " * 60]]).widths
    assert 60 < name < note


def test_type_shrinks_before_the_page_is_turned():
    fits = [fit_columns([], [["Platform"] * count]) for count in (10, 13, 20)]
    assert [(one.type_size, one.is_sideways) for one in fits] == [(9, False), (8, False), (7, True)]


@settings(max_examples=60, deadline=None)
@given(st.lists(st.text("Wi1 ", max_size=120), min_size=1, max_size=40))
def test_any_table_fills_the_page_and_no_more(cells):
    fitted = fit_columns([], [cells])
    assert min(fitted.widths) > 0
    assert abs(sum(fitted.widths) - (740 if fitted.is_sideways else 493)) < 2.1
