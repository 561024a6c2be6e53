import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from lxml import html

from consultation.cases.services import submissions
from consultation.reports import charts, counts
from consultation.reports.counts import Coverage
from tests.forms import words


def rows(page):
    table_rows = html.fromstring(page.text).xpath("//main//tbody/tr")
    return [[" ".join(cell.xpath(".//text()")[0].split()) for cell in row] for row in table_rows]


def test_the_report_counts_stages_deadlines_and_responses(world):
    on_time, late, overdue, withdrawn = (world.submitted() for _ in range(4))
    submissions.withdraw(world.planner, withdrawn, reason="Not needed.")
    for case in (on_time, late, overdue):
        world.respond(case, world.metro)
    world.respond(on_time, world.freight)
    world.move_to("2022-06-09T10:00")
    world.respond(late, world.freight)
    world.decide(on_time)
    world.move_to("2022-06-20T10:00")
    world.decide(late)
    world.respond(world.submitted(), world.metro)  # still open, so not yet counted
    client = world.client(world.admin)

    assert rows(client.get("/report/")) == [
        ["Decided (3.5.3)", "1", "1", "1", "33%"],
        ["Charter", "3", "0", "0", "3", "0", "0%", "100%"],
        ["Freight", "3", "1", "0", "2", "1", "33%", "67%"],
        ["Intercity", "3", "0", "0", "3", "0", "0%", "100%"],
        ["Metro", "3", "3", "0", "0", "0", "100%", "0%"],
        *(["In consultation", "1"], ["Awaiting decision", "1"], ["Open to appeal", "1"]),
        *(["Closed", "1"], ["Withdrawn", "1"]),
    ]
    assert rows(client.get("/report/?route=wessex&start=2022-06-15&end=2022-06-20")) == [
        ["Decided (3.5.3)", "1", "1", "1", "33%"],
        ["In consultation", "1"],
    ]
    assert "No case began in this period" in words(client.get("/report/?route=anglia"))


def test_silence_in_the_cycle_is_not_counted_as_deeming(world, cycling):
    cycling.propose()
    cycling.issue_draft()
    world.move_to("2022-11-28T10:00")
    coverage = Coverage(world.planner)
    assert {
        (r.silent, r.response_rate, r.deeming_rate) for r in counts.response_counts(coverage)
    } == {(1, 0, None)}
    assert [(one.name, one.rate) for one in counts.deadline_counts(coverage)] == [
        ("Draft Rules issued (D2.2.3)", 100)
    ]


def test_the_options_for_a_tovr_are_counted_together_and_a_pause_is_no_miss(world, tovrs):
    for option, headcode in (("tovr-1", "6L46"), ("tovr-2", "6L47")):
        tovrs.submit(option, headcode=headcode)
    tovrs.answer(tovrs.submit("tovr", points="Ashby stop\nBrook Jn pass"))
    coverage = Coverage(world.planner)
    assert counts.stage_counts(coverage) == {
        "Train Operator Variation Request": {"Closed": 1, "In assurance": 1, "SRTs missing": 1}
    }
    assert [(one.name, one.rate) for one in counts.deadline_counts(coverage)] == [
        ("TOVR answered (assumed)", 100)
    ]


def test_more_cases_take_no_more_queries(world):
    client, used = world.client(world.planner), []
    for more in (1, 3):
        for _ in range(more):
            world.accepted()
        with CaptureQueriesContext(connection) as queries:
            client.get("/report/")
        used.append(len(queries))
    assert used[0] == used[1]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("start=soon", "From must be a real date."),
        ("start=2022-06-02&end=2022-06-01", "The period cannot end before it starts."),
        ("route=nowhere", "Choose a route from the list."),
    ],
)
def test_a_bad_filter_is_explained(world, query, message):
    assert message in words(world.client(world.planner).get(f"/report/?{query}"))


def test_operators_cannot_read_it(world):
    client = world.client(world.metro)
    assert client.get("/report/").status_code == 403
    assert "/report/" not in client.get("/").text


def test_bars_are_in_proportion():
    chart = charts.draw(["A", "B"], [("long", [3, 1]), ("short", [0, 2])])
    assert [[(one.x, one.width) for one in bar.segments] for bar in chart.bars] == [
        [("0.00%", "75.00%"), ("75.00%", "25.00%")],
        [("0.00%", "50.00%")],
    ]
