"""Each kind of sheet as people save it, through the dry run. No test here has a database."""

import io
import json

import pytest
from django.core.management import CommandError, call_command

from tests.tprflow.test_table import workbook

SRT = "From,To,Load,Type,Technical"
RESPONSE = "Reference,Response,Value proposed instead (minutes),Your reasons"
RUNS = "Train,Location,Arr,Dep\n"


@pytest.fixture
def read(tmp_path):
    def run(kind, content, *flags):
        file, out = tmp_path / "sheet", io.StringIO()
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        call_command("read_sheet", kind, str(file), "--json", *flags, stdout=out)
        found = json.loads(out.getvalue())
        return found["rows"], " ".join(found["notes"])

    return run


def only(rows, *keys):
    return [tuple(row[key] for key in keys) for row in rows]


@pytest.mark.parametrize(
    "text",
    [
        f"{SRT}\nEly,Manea,170,SP,371.5\nManea,March,170,PS,4:59.6",
        f"{SRT} (mins)\nEly,Manea,170,SP,6.2\nManea,March,170,PS,4.99999999999999",
        f"{SRT}\n,,class,,mins\nEly,Manea,170,SP,6.2\nManea,March,170,PS,5",
        f"All times in minutes\n\n{SRT}\nEly,Manea,170,SP,6.2\nManea,March,170,PS,5",
        "Link,,Load,Type,SRT,\nFrom,To,,,Technical,Planning\n,,,,(s),(min)\n"
        "Ely,Manea,170,SP,372,6\nManea,March,,PS,300,N/A",
        "Origin,Destination,Traction,Type,Tecnical time\n"
        "Ely,Manea,170,SP,372\nManea,March,ditto,PS,300",
        f"{SRT}\nEly,Manea,170,SP,372\nManea,March,170,PS,300\n,,,,672\n```",
        f"{SRT}\nDown line\nEly,Manea,170,SP,372\nSubtotal,,,,372\nManea,March,170,PS,300\n"
        "---,---,---,---,---\nTotal Ely to March,,170,,672\n\nPrepared by the depot, 3 May",
    ],
)
def test_running_times_are_read_however_they_are_laid_out(read, text):
    rows, notes = read("srts", text)
    assert only(rows, "from", "timing_load", "technical_s") == [
        ("Ely", "170", 372),
        ("Manea", "170", 300),
    ]
    assert notes


def test_a_column_that_is_not_used_is_named_and_can_be_chosen(read):
    text = f"{SRT},Wanted,Spare\nEly,Manea,170,SP,372,7,"
    rows, notes = read("srts", text)
    assert (rows[0]["planning_s"], "Not used: column F (“Wanted”)." in notes) == (360, True)
    rows, notes = read("srts", text, "--column", "F=planning")
    assert (rows[0]["planning_s"], "Give a reason" in notes) == (420, True)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ref,Response,Value instead (secs),Reason\nW/1,Reject,210,So", ("object", 210, "So")),
        (f'{RESPONSE}\nW/1,Counter-propose,3½,"One\n\nTwo"', ("counter", 210, "One\n\nTwo")),
        (f"{RESPONSE}\nW/1,Accept,–,n/a\nW/2,,,\nSigned: the planning desk", ("agree", None, "")),
        (f"{RESPONSE}\nW/1,No,,So", ("object", None, "So")),
        ("Reference,Do you object?\nW/1,No", ("agree", None, "")),
        (f"{RESPONSE}\nW/1,No objection,,", ("agree", None, "")),
    ],
)
def test_responses_are_read_in_the_usual_words(read, text, expected):
    assert only(read("responses", text)[0], "response", "value_s", "reasons") == [expected]


def test_the_filled_sheet_is_read_and_two_filled_sheets_are_asked_about(read):
    header = RESPONSE.split(",")
    blank, ours = [header, ["W/1"]], [header, ["W/1", "Agree"]]
    rows, notes = read("responses", workbook(Sent=blank, Ours=ours))
    assert (only(rows, "response"), "and not the sheet “Sent”" in notes) == ([("agree",)], True)
    both = workbook(Ours=ours, Later=[header, ["W/1", "Object", 2, "So"]])
    with pytest.raises(CommandError, match="--sheet 'Ours' or --sheet 'Later'"):
        read("responses", both)
    assert only(read("responses", both, "--sheet", "Later")[0], "value_s") == [(120,)]


def test_operators_are_read_in_the_industrys_words(read):
    text = (
        "Operator,Type,E-mail,Staff\nTotal Rail,TOC,Desk <desk@example.org>,4\nHaul,FOC,-,2\n"
        "Track,Infrastructure manager,,9\nTotal,,,15\nSource: the register"
    )
    rows, notes = read("operators", text)
    assert only(rows, "name", "kind", "mailbox") == [
        ("Total Rail", "passenger", "desk@example.org"),
        ("Haul", "freight", ""),
    ]
    assert "“Track” is left out" in notes


@pytest.mark.parametrize("title", ["Our operators", "Operators", "Operators, spring"])
def test_a_title_above_one_column_is_not_an_operator(read, title):
    rows, _ = read("operators", f"{title}\n\nName\nFen\nWash\n2 operators")
    assert only(rows, "name") == [("Fen",), ("Wash",)]


def test_words_under_a_gap_at_the_end_of_a_list_are_a_footer(read):
    rows, notes = read("operators", "Name,Code\nFen,FE\nWash,WA\n\nSpring edition")
    assert (only(rows, "name"), "“Spring edition”" in notes) == ([("Fen",), ("Wash",)], True)


def test_people_are_read_under_their_organisation(read):
    text = (
        "Company,First name,Surname,Email\n"
        "Fen,Day,Desk,mailto:Day@example.org\n,Night,Desk,n@example.org"
    )
    assert only(read("people", text)[0], "name", "email", "organisation") == [
        ("Day Desk", "day@example.org", "Fen"),
        ("Night Desk", "n@example.org", "Fen"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Train,Location,Booked,,Actual,\n,,Arr,Dep,Arr,Dep\n"
        "1,Soham,9:00,9:00,9:01,9:03\n1,Ely,9:06,9:06,9:10,9:11\n"
        "2,Soham,10:00,10:00,10:01,10:03\n2,Ely,10:06,10:06,10:10,10:11",
        f"{RUNS}1,Soham,9:01,9:03\n,Ely,9:10,9:11\n2,Soham,10:01,10:03\n,Ely,10:10,10:11",
        f"{RUNS}1,Soham,2356,2358\n1,Ely,5,6\n2,Soham,51,53\n2,Ely,100,101",
        f"{RUNS}1,Soham,14.01,14.03\n1,Ely,14.1,14.11\n2,Soham,14.51,14.53\n2,Ely,15,15.01",
        f"{RUNS}1,Soham,90100,90300\n1,Ely,91000,91100\n2,Soham,100100,100300\n2,Ely,101000,101100",
        f"{RUNS}1,Ely,9:10,9:11\n2,Ely,10:10,10:11\n,Ely Count,2,2\n"
        "1,Soham,9:01,9:03\n2,Soham,10:01,10:03",
        f"{RUNS}1,Ely,9:10,9:11\n1,Soham,9:01,9:03\n2,Ely,10:10,10:11\n2,Soham,10:01,10:03",
    ],
    ids=["two rows", "as above", "unpadded", "dotted", "six digits", "by place", "alphabetical"],
)
def test_observed_times_give_the_dwells_and_links_that_were_run(read, text):
    assert only(read("observed", text)[0], "from", "to", "count", "mean_s") == [
        ("Soham", None, 2, 120),
        ("Ely", None, 2, 60),
        ("Soham", "Ely", 2, 420),
    ]


def test_subtotals_are_not_stations(read):
    text = "Station,Dwell\nEly,30\n,50\nEly Average,40\nSUM,20\n,30\nGrand Average,33"
    rows, notes = read("observed", text)
    assert only(rows, "from", "mean_s") == [("Ely", 40), ("SUM", 25)]
    assert "rows 4 (“Ely Average”) and 7" in notes


@pytest.mark.parametrize(
    ("kind", "text", "flags", "cause"),
    [
        ("trains", "a", (), "not a kind of sheet"),
        ("responses", f"{RESPONSE}\nW/1,Object,150,So", (), "Write 150s if you mean seconds"),
        ("responses", f"{RESPONSE}\nW/1,Agree?,,", (), "Row 2, column B"),
        ("observed", "Train,Place,Arr,Arr\n1,Ely,9:00,9:01", (), "same as column C"),
        ("srts", f"{SRT}\nA,B,1,PP,60\nB,C,1,PP,60\nC,D,,PP,60", (), "Fill in “Timing load”"),
        ("operators", "Name\nFen", ("--column", "Q=name"), "does not name a filled column"),
    ],
)
def test_what_is_in_doubt_is_refused_with_its_cause(read, kind, text, flags, cause):
    with pytest.raises(CommandError, match=cause):
        read(kind, text, *flags)
