"""PDFs and Word documents are read here in the test's own process, which is much quicker."""

import re
import unicodedata

import pytest
from hypothesis import example, given

from rulebook.content import Kind, footnotes
from rulebook.readers import formats, sheet
from rulebook.readers.formats import read_book
from tests.damage import harm
from tests.damage.books import DRAWING, FIRST_PAGE, HEADWAYS, MARKDOWN, TABULA, WORD, from_pdf, pdf
from tests.damage.harm import damaged, damaged_within, read_or_refused, tries
from tests.rulebook.readers.samples import JUNCTION, pages
from tprflow.files.table import write_csv
from tprflow.files.text import decode

SOUND = read_book(FIRST_PAGE)
EXPORT = write_csv(sheet.headings(SOUND), sheet.rows(SOUND))


def checked(read, data):
    """The entries, if the book is fit to store and to show."""
    if not (book := read_or_refused(read, data)):
        return []
    harm.assert_storable([vars(book.header), [one.as_dict() for one in book.entries]])
    harm.assert_storable([vars(doubt) for doubt in book.doubts])
    assert all(0 <= doubt.index < len(book.entries) for doubt in book.doubts)
    for entry in book.entries:
        assert any(entry.cells)
        assert len(entry.columns) in (0, len(entry.cells))
        assert entry.kind.is_row or len(entry.cells) == 1 + (entry.kind is Kind.FOOTNOTE)
        assert entry.seconds is None or abs(entry.seconds) <= 86400
        assert all(entry.cells[column] for column in entry.values)
    assert len(read_or_refused(footnotes, book.entries)) == len(book.entries)
    return book.entries


def assert_nothing_invented(entries, source):
    """Each word is in the source, perhaps with markup inside it. Each time has a figure."""
    source = unicodedata.normalize("NFC", re.sub("[\0\xad\ufeff]", "", source))
    for entry in entries:
        for word in set(re.findall("[A-Za-z]+|[0-9]+", " ".join(entry.cells))):
            assert word in source or harm.is_in_order_within(word, source)
        assert entry.seconds is None or re.search(r"[\d½]", "".join(entry.cells))


@pytest.mark.parametrize(
    ("read", "data", "seconds"),
    [
        (read_book, pages(HEADWAYS).encode(), [180]),
        (read_book, MARKDOWN.encode(), [60, 120]),
        (read_book, TABULA.encode(), [210, 120, 60, 300, 180]),
        (formats.from_word, harm.zipped(WORD), [180, 120]),
        (from_pdf, pdf(), [180]),
    ],
    ids=["layout", "markdown", "tabula", "word", "pdf"],
)
def test_the_samples_are_sound(read, data, seconds):
    assert [one.seconds for one in checked(read, data) if one.seconds] == seconds


@tries(80)
@given(damaged(pages(JUNCTION), pages(HEADWAYS, JUNCTION)))
def test_a_damaged_page_invents_nothing_and_leaves_the_page_before_alone(page):
    if entries := checked(read_book, FIRST_PAGE + page):
        assert_nothing_invented(entries, decode(FIRST_PAGE + page))
        # The last row can rightly be joined by words that run on overleaf.
        before = [(one.cells, one.seconds) for one in SOUND.entries[:-1]]
        assert [(one.cells, one.seconds) for one in entries[: len(before)]] == before


@tries(120)
@given(damaged(FIRST_PAGE, pages(HEADWAYS), MARKDOWN, TABULA, TABULA.replace("\t", ",")))
@example(f"{MARKDOWN}&#{'9' * 4400};".encode())
@example(MARKDOWN.encode() + (b"-" * 19_000 + b"x\n") * 10)
@example(FIRST_PAGE + b'\t"' + b"\n" * 100_000)
def test_damaged_text_of_any_kind_invents_nothing(data):
    if entries := checked(read_book, data):
        assert_nothing_invented(entries, decode(data))


@tries(60)
@given(damaged(EXPORT))
def test_a_damaged_export_keeps_its_undamaged_rows(data):
    entries, listed = checked(read_book, data), EXPORT.splitlines()
    if entries and data.splitlines()[0] == listed[0] and data.count(b'"') == EXPORT.count(b'"'):
        sound = dict(zip(listed[1:], SOUND.entries, strict=True))
        kept = [sound[line] for line in data.splitlines() if line in sound]
        assert harm.is_in_order_within(kept, entries)


WORD_BYTES = {name: text.encode() for name, text in WORD.items()}


def word_with(part, old, new):
    return harm.zipped(WORD | {part: WORD[part].replace(old, new)})


@tries(120)
@given(damaged(harm.zipped(WORD)) | damaged_within(WORD_BYTES, *WORD))
@example(word_with("word/document.xml", 'w:char="2020"', 'w:char="D800"'))
@example(word_with("word/document.xml", 'w:w="3000"', 'w:w="NaN"'))
@example(word_with("_rels/.rels", "Target", "Targat"))
@example(word_with("word/numbering.xml", 'w:numId="1"', 'w:numId=""'))
def test_a_word_document_with_a_sound_body_keeps_its_rules(data):
    entries = checked(formats.from_word, data)
    if entries and harm.part_of(data, "word/document.xml") == WORD_BYTES["word/document.xml"]:
        assert [one.seconds for one in entries if one.seconds] == [180, 120]


@tries(60)
@given(damaged(pdf()) | damaged(DRAWING).map(pdf))
def test_a_damaged_pdf_gives_no_time_without_a_figure(data):
    for entry in checked(from_pdf, data):
        assert entry.seconds is None or re.search(r"[\d½]", "".join(entry.cells))
