"""The Word documents and PDFs here are made with python-docx, LibreOffice and our own printer."""

import io
import zipfile
from collections import Counter
from dataclasses import replace

import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from PIL import Image
from pypdf import PdfWriter
from pypdf.generic import DecodedStreamObject, NameObject, read_object

from consultation.books import book as printer
from consultation.demo import book as demo_book
from proposals import blank_entries
from proposals.changes import Working, to_srt
from rulebook import editions, imports
from rulebook.content import Kind
from rulebook.notation import Value
from rulebook.readers.book import Book, Header
from rulebook.readers.formats import read_book
from rulebook.srt import SrtKey
from tests.needs import real_data
from tests.rulebook.readers import documents
from tests.rulebook.readers.tabula import agreement, filled, ruled_rows
from tests.rulebook.readers.test_real_books import book
from tprflow.errors import Refused

W = nsdecls("w")
MARKED_UP = [
    ("5.3", "MC100", "Aldbury Junction", ("Any move not listed", "", "2"), 120),
    ("5.3", "MC100", "Aldbury Junction", ("Up goods", "Down goods", "3½*"), 210),
    ("5.3", "MC100", "Aldbury Junction", ("", "Down passenger", "4"), 240),
    ("5.3", "MC100", "Aldbury Junction", ("*", "Not on Sundays."), None),
    ("5.3", "MC100", "Aldbury Junction", ("Railcars", "1"), 60),
    ("5.3", "MC100", "Aldbury Junction", ("Sleepers", "5"), 300),
]


def marked_up():
    """With merged cells, struck words, a struck row, an underline and stacked values."""
    document = documents.new_document()
    document.add_heading("5.3 Junction Margins and Station Planning Rules", 2)
    cells = documents.add_table(
        document,
        [
            ["MC100 ALDBURY TO CORVE"],
            [""],
            ["Aldbury Junction"],
            [""],
            ["Junction Margins"],
            ["First Movement", "Second Movement", "Margin"],
            ["Any move not listed", "", "2"],
            ["Up goods", "Down goods", ""],
            ["", "Down passenger", "4"],
            ["Up mail", "Down mail", "6"],
            ["* Not on Sundays."],
            [""],
            ["Dwell Time"],
            ["Railcars\nSleepers", "1\n5"],
        ],
    )
    cells[6][0].merge(cells[6][1])
    cells[7][0].merge(cells[8][0])
    cells[7][2].paragraphs[0].add_run("3").font.strike = True
    cells[7][2].paragraphs[0].add_run("3½*").font.underline = True
    for cell in cells[9]:
        cell.paragraphs[0].runs[0].font.strike = True
    return document, cells


def outline(entries):
    return [(*entry.place, entry.cells, entry.seconds) for entry in entries]


def share_of_rules_kept(source, read):
    def rules(entries):
        named = (one for one in entries if one.kind.is_row and one.kind is not Kind.ROW)
        return Counter((one.place, one.kind, filled(one.cells), one.seconds) for one in named)

    return (rules(source) & rules(read)).total() / rules(source).total()


def real_sample():
    counts = {"5.2": 2, "5.3": 12}
    entries = book("wessex").entries
    return [one for pair in counts.items() for one in documents.first_places(entries, *pair)]


def test_word_leaves_out_struck_text_and_tracked_deletions():
    document, cells = marked_up()
    cells[8][2].paragraphs[0].clear()
    for tag, words in (("del", "<w:delText>9</w:delText>"), ("ins", "<w:t>4</w:t>")):
        cells[8][2].paragraphs[0]._p.append(parse_xml(f"<w:{tag} {W}><w:r>{words}</w:r></w:{tag}>"))
    cells[9][0].paragraphs[0].runs[0].font.strike = False
    cells[9][0]._tc.getparent().get_or_add_trPr().append(parse_xml(f"<w:del {W}/>"))
    read = read_book(documents.saved(document))
    assert outline(read.entries) == MARKED_UP
    assert (read.header.route, read.header.year, read.header.version) == ("Mercia", 2026, "2.1")


def test_word_numbers_paragraphs_as_it_prints_them():
    document, _ = marked_up()
    for words in ("Stop at the board.", "Call the signaller."):
        document.add_paragraph(words, "List Number")
    last = [entry.cells for entry in read_book(documents.saved(document)).entries[-2:]]
    assert last == [("1. Stop at the board.",), ("2. Call the signaller.",)]


def test_a_pdf_reads_as_the_word_document_it_came_from(tmp_path):
    pdf, word = documents.converted(documents.saved(marked_up()[0]), tmp_path, "pdf", "docx")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("book.pdf", pdf)
    reported = []
    read = read_book(packed.getvalue(), reported.append)
    assert outline(read.entries) == outline(read_book(word).entries) == MARKED_UP
    assert (read.header, reported) == (read_book(word).header, [100])


def test_a_pdf_may_draw_its_rules_and_strikes_as_filled_boxes_over_shading():
    rows = [("First Movement", "Second Movement", "Margin"), ("Up goods", "Down goods", "2 3")]
    ink = [".9 g 50 680 450 20 re 56 683 138 14 re f 0 g", "356 669 5.6 .6 re f"]
    for down, row in enumerate(rows):
        for across, words in enumerate(row):
            left, foot = 50 + 150 * across, 680 - 20 * down
            ink.append(f"BT /F 10 Tf {left + 6} {foot + 6} Td ({words}) Tj ET")
            ink += [f"{left} {foot + up} 150 .5 re f" for up in (0, 20)]
            ink += [f"{left + over} {foot} .5 20 re f" for over in (0, 150)]
    out, writer, drawing = io.BytesIO(), PdfWriter(), DecodedStreamObject()
    drawing.set_data("\n".join(ink).encode())
    page = writer.add_blank_page(595, 842)
    page.replace_contents(drawing)
    fonts = b"<</Font <</F <</Type /Font /Subtype /Type1 /BaseFont /Helvetica>> >> >> "
    page[NameObject("/Resources")] = read_object(io.BytesIO(fonts), writer)
    writer.write(out)
    [entry] = read_book(out.getvalue()).entries
    assert (entry.cells, entry.seconds) == (("Up goods", "Down goods", "3"), 180)


def test_real_tables_survive_word_and_libreoffice(tmp_path):
    source = real_sample()
    word = documents.as_word(source)
    [pdf] = documents.converted(word, tmp_path, "pdf")
    assert share_of_rules_kept(source, read_book(word).entries) == 1
    assert share_of_rules_kept(source, read_book(pdf).entries) >= 0.97


def test_our_own_annotated_book_reads_as_its_new_edition(world):
    def stored(entries, version):
        file, to = world.file(world.admin), imports.Destination("Mercia", 2026, version)
        return imports.import_book(world.admin, file, Book(Header(), entries), to)[0]

    source = real_sample()
    dropped = next(one for one in source if one.kind is Kind.JUNCTION_MARGIN)
    changed = [
        one.with_value(2, Value(600)) if at % 9 == 0 and 2 in one.values else one
        for at, one in enumerate(source)
        if one != dropped
    ]
    old, new = stored(source, "2.0"), stored(changed, "2.1")
    assert len(editions.differences(old, new)) > 3
    read = read_book(printer.as_pdf(new, against=old, progress=lambda percent: None))
    assert (read.header.route, read.header.year, read.header.version) == ("Mercia", 2026, "2.1")
    assert share_of_rules_kept(changed, read.entries) >= 0.97
    assert share_of_rules_kept(read.entries, changed) >= 0.97


def printed_and_read(world, entries):
    to = imports.Destination("Mercia", 2026, "2.0")
    edition = imports.import_book(
        world.admin, world.file(world.admin), Book(Header(), entries), to
    )[0]
    return read_book(printer.as_pdf(edition, against=None, progress=lambda percent: None))


def test_our_own_printed_book_reads_back_exactly(world):
    """It holds the demo's rules, and a rule of every kind that a proposal can add."""
    entries = demo_book.entries()
    line = {"line_of_route": "MC100", "line_name": "Aldbury to Corve via the hill"}
    for kind in sorted(blank_entries.STANDARD.keys() - {Kind.TEXT}):
        blank = blank_entries.standard(kind)
        cells = ("Goods trains", "Both directions")[: len(blank.cells) - 1]
        minutes = 120 if kind is Kind.TERMINAL_TIME else 4
        row = replace(blank, cells=(*cells, str(minutes)), seconds=minutes * 60, **line)
        entries.append(replace(row, location="Corve" if row.section == "5.3" else ""))
    entries.sort(key=lambda one: (one.section, one.line_of_route))
    read = printed_and_read(world, entries)
    assert read.entries == entries
    assert read.doubts == []


def test_a_published_book_reads_back_without_its_contents_or_its_running_times(world):
    link, working = SrtKey("Aldbury", "Corve", "", "450", "stop", "pass"), Working(120, None, "")
    world.publish(world.accepted(to_srt(link, "add", working, known=None)))
    held = [one.content for one in editions.versions_in(world.book)]
    read = read_book(printer.as_pdf(world.book, against=None, progress=lambda percent: None))
    assert outline(read.entries) == outline(held)


def test_a_scanned_pdf_is_refused_without_being_read_through():
    out, page = io.BytesIO(), Image.new("L", (60, 80), 200)
    page.save(out, "PDF", save_all=True, append_images=[page] * 40)
    reported = []
    with pytest.raises(Refused, match="is a scan"):
        read_book(out.getvalue(), reported.append)
    assert reported == []


def test_a_locked_pdf_and_a_damaged_word_document_are_refused():
    out, writer = io.BytesIO(), PdfWriter()
    writer.add_blank_page(595, 842)
    writer.encrypt("secret")
    writer.write(out)
    with pytest.raises(Refused, match="locked with a password"):
        read_book(out.getvalue())
    word = documents.saved(documents.new_document())
    with pytest.raises(Refused, match="Word document is damaged"):
        read_book(word.replace(b"word/styles.xml", b"word/stylez.xml"))


@pytest.mark.parametrize("separator", "\t,;")
def test_tabula_rows_lose_their_padding_and_regain_their_halves(separator):
    rows = [
        '""\tAldbury Junction\t\t\t',
        '""\t\t\t\t',
        '""\tJunction Margins\t\t\t',
        '""\tFirst Movement\tSecond Movement\tMargin\t',
        '""\t"Up goods to\rCorve"\tDown goods\t\t31⁄2',
        '""\tAny move not listed\t2\t\t',
    ]
    assert outline(read_book("\r\n".join(rows).replace("\t", separator).encode()).entries) == [
        ("5.3", "", "Aldbury Junction", ("Up goods to Corve", "Down goods", "3½"), 210),
        ("5.3", "", "Aldbury Junction", ("Any move not listed", "", "2"), 120),
    ]


@pytest.mark.parametrize("name", ["kent", "wessex", "western"])
def test_a_real_book_from_tabula_has_its_rules_in_their_places(name):
    path = real_data(f"rules/tables/{name}.tsv")
    read = read_book(path.read_bytes())
    assert (read.header.year, read.header.version) == (2024, book(name).header.version)
    scores = agreement(read.entries, ruled_rows(path))
    assert [what for what, (met, of) in scores.items() if met < 0.97 * of] == []


def test_a_word_books_cover_note_title_page_and_contents_are_not_rules():
    document, _ = marked_up()
    document.sections[0].header.paragraphs[0].clear()
    front = [
        *("Commentary on the Mercia Timetable Planning Rules 2026", "5.2 Headways", "No change"),
        *("Timetable Planning Rules", "Mercia", "2026 TIMETABLE", "Version 2.1", "Contents"),
        "5.3\tJunction Margins and Station Planning Rules\t12",
    ]
    first = document.paragraphs[0]
    for words in front:
        first.insert_paragraph_before(words)
    read = read_book(documents.saved(document))
    assert (read.header, outline(read.entries)) == (Header("Mercia", 2026, "2.1"), MARKED_UP)
