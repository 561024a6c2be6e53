"""What the printed book holds, read back from its HTML and its PDF."""

import re
from io import BytesIO

import pdfplumber
import pypdf

from consultation.books import book
from proposals import changes
from rulebook import editions
from rulebook.content import Content, Kind
from rulebook.models import Entry
from rulebook.readers.formats import read_book
from rulebook.srt import SrtKey
from tests import needs
from tests.consultation.books.reading import lost, words_of_html, words_of_pdf

LINK = SrtKey("Feltham", "Whitton", "", "450", "stop", "pass")


def holding(edition, contents):
    versions = [
        editions.new_version(Entry.objects.create(route=edition.route).pk, one) for one in contents
    ]
    for version in versions:
        version.save()
    edition.placements.all().delete()
    editions.place(edition, versions)
    return edition


def printed(edition, against=None):
    return book.as_pdf(edition, against=against, progress=lambda percent: None)


def test_the_wessex_book_loses_no_rule_or_paragraph(world):
    """The whole as HTML, and every 25th entry as a PDF. The benchmark reads the whole PDF."""
    edition = world.import_text(needs.real_data("rules/wessex.txt").read_text(encoding="utf-8"))
    versions = list(editions.versions_in(edition))
    html = words_of_html(book.as_html(edition))
    assert len(versions) > 3000
    assert lost(edition, html) == []
    assert lost(edition, html.replace("Speed Differential", "", 1))

    edition.placements.all().delete()
    editions.place(edition, versions[::25])
    assert lost(edition, words_of_pdf(printed(edition))) == []


def test_a_book_has_a_cover_contents_header_bookmarks_and_ruled_tables(world):
    def row(*cells, **where):
        return Content(Kind.ROW, cells, **{"section": "5.3", "section_title": "Margins"} | where)

    ely = {"line_of_route": "EA100", "line_name": "ELY TO MARCH", "location": "Ely"}
    headings = ("First Movement", "Second Movement", "Margin")
    long = [row(f"Train {n} <b>", "", "2½*", columns=headings, **ely) for n in range(60)]
    note = Content(Kind.FOOTNOTE, ("*", "Not on Sundays."), "5.3", "Margins", **ely)
    wide = row(*(f"Road{n:02}" for n in range(24)), section="5.4", section_title="Matrix")
    world.route.name = 'Fen & "Wash"'
    world.route.save()
    edition = holding(
        world.book, [*long, note, wide, row("After", section="6", section_title="Last")]
    )
    percents = []
    content = book.as_pdf(edition, against=None, progress=percents.append)

    with pdfplumber.open(BytesIO(content)) as document:
        cover, contents, first, second, sideways, last = document.pages
        assert "Issued by Network Rail" in cover.extract_text()
        listed = re.findall(r"(5\.\d \w+)[ .]+(\d)", contents.extract_text())
        assert listed == [("5.3 Margins", "3"), ("5.4 Matrix", "5")]
        assert second.extract_text().splitlines()[:3] == [
            "Network Rail Timetable Planning Rules Version: 4.2",
            'Route: Fen & "Wash" Amended Final Rules for Subsidiary Change Date: 4 March 2022',
            "Timetable 2022 Page: 4 of 6",
        ]
        notice = "This copy is uncontrolled when printed."
        assert [page.extract_text().splitlines()[-1] for page in (contents, second, last)] == [
            notice,
            f"{notice} Top of page: 5.3, EA100, Ely",
            f"{notice} Top of page: 6 Last",
        ]
        tables = [page.extract_table() for page in (first, second)]
        assert [table[0] for table in tables] == [list(headings)] * 2
        assert [tuple(r) for table in tables for r in table[1:]] == [one.cells for one in long]
        assert "2½*\n* Not on Sundays." in second.extract_text()
        assert sideways.width == last.height > last.width
        assert sideways.extract_table() == [list(wide.cells)]
    _, _, _, [line, [location]], *_ = pypdf.PdfReader(BytesIO(content)).outline
    assert (line.title, location.title) == ("EA100 ELY TO MARCH", "Ely")
    assert percents
    assert "Top of page" not in str(read_book(content).entries)


def test_the_annotated_book_marks_words_in_colour_with_a_bar_in_the_margin(world):
    gone = changes.deleting(world.entry("other trains"))
    world.publish(world.accepted(world.amendment(), gone))
    with pdfplumber.open(BytesIO(printed(world.book, world.baseline))) as document:
        page = document.pages[-1]
        inks = [(char["text"], char["non_stroking_color"]) for char in page.chars]
        red = "".join(text for text, (r, g, _) in inks if r > g)
        green = "".join(text for text, (r, g, _) in inks if g > r)
        bars = [edge for edge in page.edges if edge["x0"] > page.width - 45]
        assert (red, green) == ("3#*", "2½#*Other trains½")
        assert len(bars) == 2
        assert ["Other trains", "½"] in page.extract_tables()[-1]


def test_the_book_lists_the_running_times_issued_with_it(world):
    def issue(action, technical_s, known=None):
        working = changes.Working(technical_s, None, "")
        world.publish(world.accepted(changes.to_srt(LINK, action, working, known=known)))
        return " ".join(words_of_html(book.as_html(world.book)).split())

    assert "running times issued" not in book.as_html(world.baseline)
    assert "FELTHAM WHITTON 450 stop to pass None 2 4 December 2022" in issue("add", 120)
    assert "stop to pass 2 2½ 4 December" in issue("amend", 150, world.book.srts.get())
    world.publish(world.accepted())
    assert "running times issued" not in book.as_html(world.book)


def test_an_edition_with_no_date_and_no_entries_is_still_a_book(world):
    edition = holding(world.book, [])
    edition.published_on = None
    assert "Undated" in words_of_pdf(printed(edition))
