from datetime import date

from consultation.cases.services import notices, submissions
from consultation.publishing import commentary
from consultation.publishing.services import AmendedEdition, publish
from proposals import changes, drafts
from rulebook import editions, routes
from rulebook.content import Kind
from rulebook.readers.formats import read_book
from tests.needs import real_data

NOTE = "New frequencies and first runs for measurement trains"
RULES = """# Timetable Planning Rules

## National

2023 Timetable

Version 4.0

## Contents

1\tService trains\t3

# 1. Service trains

- 1.1 Paths are kept for the trains in Appendix A.
  - (a) They run <del>seldom</del> often, on the 1<sup>st</sup> day of a **cycle**.

**Appendix A – Measurement Trains**

Name\tFrequency\tStart Date\tTID\tDep\tCars
<b>Ask the desk first</b>\t\t\t\t\t
TRK1\t4 - weekly\t12/06/2023\t1Q04\t08.39\t4

Network Rail  \nNational Timetable Planning Rules  \nPage 5 of 9

TRK2\t8\t10/07/2023\t1Q06\t10.5\t2

Name\tFrequency\tStart Date\tTID\tDep\tCars
<b>Ask the desk first</b>\t\t\t\t\t
TRK3\tas required\t11/07/2023\t1Q07\t9\t2
"""


def test_markdown_gives_clauses_as_paragraphs_and_one_table_across_its_pages():
    book = read_book(RULES.encode())
    assert (book.header.route, book.header.year, book.header.version) == ("National", 2023, "4.0")
    assert [(entry.section, entry.cells[0]) for entry in book.entries] == [
        ("1", "1.1 Paths are kept for the trains in Appendix A."),
        ("1", "(a) They run often, on the 1st day of a cycle."),
        *(("Appendix A", first) for first in ("Ask the desk first", "TRK1", "TRK2", "TRK3")),
    ]
    assert {entry.columns[1] for entry in book.entries[3:]} == {"Frequency"}
    assert not any(entry.values for entry in book.entries)


def test_a_measurement_train_is_amended_and_published_with_a_one_line_note(world):
    text = real_data("documents/national-rules-2023-v4.md").read_text(encoding="utf-8")
    national = world.import_text(text)
    assert str(national) == "National 2023 version 4.0"
    book = list(editions.versions_in(national))
    assert not any(one.content.values or one.seconds for one in book if "App" in one.section)
    assert next(one.kind for one in book if one.cells[0].startswith("4.2.1 ")) == Kind.TEXT
    trains = [one for one in book if one.columns[1:3] == ["Frequency", "Start Date"]]
    assert len(trains) > 400

    operators = [person.organisation for person in world.operators]
    routes.save(
        world.admin, national.route, name="National", planners=[world.planner], operators=operators
    )
    made = [
        changes.to_entry(
            one.content,
            changes.Working(),
            base=one,
            cells=[one.cells[0], "12 - weekly", "03/07/2023", *one.cells[3:]],
            column=changes.value_column(one.content),
        )
        for one in trains[:3]
    ]
    proposal = drafts.start(world.planner, national.route, national.timetable)
    drafts.add_changes(world.planner, proposal, made)
    why = {"reason": NOTE, "planned_date": date(2023, 5, 21)}
    sources = {"infrastructure": "No change", "rolling_stock": "Measurement fleet"}
    drafts.describe(world.planner, proposal, title="Measurement trains", **why | sources)
    case = submissions.submit(world.planner, proposal, notices.Notice(operators=operators))
    for person in world.operators:
        world.respond(case, person)
    world.decide(case)
    edition = publish(world.admin, AmendedEdition(national, [case], date(2023, 5, 21)))

    differences = editions.differences(national, edition)
    assert [one.new.cells[1:3] for one in differences] == [["12 - weekly", "03/07/2023"]] * 3
    assert commentary.as_html(commentary.letter(edition)).count(NOTE) == 1
