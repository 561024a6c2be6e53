"""Turning any reader's paragraphs and tables into entries under their headings."""

import re
from collections.abc import Sequence
from dataclasses import replace

from rulebook.content import Content, Kind
from rulebook.readers import headings, phrases, sections
from rulebook.readers.book import Doubt
from rulebook.readers.outline import Level, Outline
from rulebook.readers.pieces import Paragraph, Piece, Role, Row, Table
from rulebook.readers.places import Places, same_place
from rulebook.readers.tables import Tables, column_headings
from rulebook.readers.values import kind_of_table

_LEVELS = {Role.LOCATION: Level.LOCATION, Role.TITLE: Level.TABLE}
_LONGEST_TITLE = 250
_FOOTNOTE_REACH = 60  # entries
# Our own printed book ends with this table. Its rows are Bplan's data, and not entries of the book.
_SRT_APPENDIX = re.compile(r"Sectional running times (?:proposed in|issued with) this version")


def recognise(
    pieces: Sequence[Piece], *, tables_only: bool = False
) -> tuple[list[Content], list[Doubt]]:
    """Return the entries, and the doubts about them.

    `tables_only` is for a file that has lost all the text between its tables, as Tabula's has.
    """
    recogniser = _Recogniser(pieces)
    starts = sections.implied(pieces) if tables_only else {}
    recogniser.has_sections = len(starts) < 2
    if recogniser.has_sections:
        starts = {0: sections.opening_section(pieces)}
    for at, (piece, after) in enumerate(zip(pieces, [*pieces[1:], None], strict=False)):
        if isinstance(piece, Paragraph) and _SRT_APPENDIX.fullmatch(piece.text):
            break
        if at in starts:
            recogniser.enter(Level.SECTION, *starts[at])
        if isinstance(piece, Table):
            recogniser.tables.read(piece)
        else:
            recogniser.read(piece, after)
    recogniser.enter(Level.SECTION, "", "")
    return recogniser.outline.entries, recogniser.outline.doubts


class _Recogniser:
    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.outline = Outline()
        self.tables = Tables(self.outline)
        self.places = Places(pieces)
        self.banners: set[str] = set()
        self.has_sections = True

    def enter(self, level: Level, *values: str, printed: str = "") -> None:
        self.tables.close()
        self.outline.enter(level, *values, printed=printed)

    def read(self, paragraph: Paragraph, after: Piece | None) -> None:
        text = paragraph.text
        if paragraph.opens_page and self._is_repeated(text):
            return
        if paragraph.role is Role.PROSE:
            self._add_prose(paragraph)
        elif paragraph.role in _LEVELS:
            self.enter(_LEVELS[paragraph.role], text, printed=text)
        else:
            self._read_by_wording(paragraph, after)

    def _read_by_wording(self, paragraph: Paragraph, after: Piece | None) -> None:
        text, here = paragraph.text, self.outline.here
        if section := self._section(paragraph):
            self.enter(Level.SECTION, *section, printed=text)
        elif line := self._line_of_route(paragraph):
            self.enter(Level.LINE, *line, printed=text)
        elif note := phrases.footnote(text) or self._numbered_note(text):
            self.outline.add(Kind.FOOTNOTE, note)
        elif self._is_end_of_row(paragraph, after):
            self.tables.join(Row((text, *[""] * (len(self.tables.columns) - 1)), paragraph.source))
        elif self._is_location(paragraph, after):
            self.enter(Level.LOCATION, text, printed=text)
        elif _is_banner(text) and not here.location:
            self.banners.add(_letters(text))
            self.enter(Level.TABLE, text, printed=text)
        elif paragraph.role is Role.HEADING or self._is_title(paragraph, after):
            self.enter(Level.TABLE, text, printed=text)
        else:
            self._add_text(paragraph)

    def _section(self, paragraph: Paragraph) -> tuple[str, str] | None:
        if paragraph.role is Role.HEADING:
            return headings.numbered(paragraph.text)
        found = headings.section(paragraph.text) if self.has_sections else None
        return found if found and sections.follows(found[0], self.outline.here.section) else None

    def _line_of_route(self, paragraph: Paragraph) -> tuple[str, str] | None:
        if paragraph.role is Role.HEADING:
            return headings.coded(paragraph.text)
        # Chapter 1 has an index of the lines, whose items are worded just as headings are.
        in_introduction = self.outline.here.section.partition(".")[0] == "1"
        return headings.line_of_route(paragraph.text, any_case=not in_introduction)

    def _numbered_note(self, text: str) -> tuple[str, str] | None:
        """A numbered paragraph is a footnote if a row just above has that number as its mark."""
        if not (note := phrases.numbered_note(text)):
            return None
        place = self.outline.here.place
        above = self.outline.entries[-_FOOTNOTE_REACH:]
        return note if any(one.place == place and note[0] in one.marks for one in above) else None

    def _add_prose(self, paragraph: Paragraph) -> None:
        if note := phrases.footnote(paragraph.text):
            self.outline.add(Kind.FOOTNOTE, note)
        else:
            self._add_text(paragraph)

    def _add_text(self, paragraph: Paragraph) -> None:
        if not (paragraph.opens_page and self._finishes_last_paragraph(paragraph.text)):
            self.outline.add(Kind.TEXT, (paragraph.text,))
        if paragraph.source.doubt:
            self.outline.doubt(paragraph.source, paragraph.source.doubt)

    def _is_repeated(self, text: str) -> bool:
        here = self.outline.here
        if line := headings.line_of_route(text, any_case=True):
            return line[0] == here.line_of_route and _letters(line[1]) in _letters(here.line_name)
        if here.location and same_place(text, here.location):
            return _letters(text) in _letters(here.location) or "cont" in text.lower()
        return text == here.table or _letters(text) in self.banners

    def _is_location(self, paragraph: Paragraph, after: Piece | None) -> bool:
        here = self.outline.here
        if "junction margins" not in here.section_title.lower():
            return False
        # The standard values come before any line of route, and belong to no location.
        if self.banners and not here.line_of_route:
            return False
        if not paragraph.spaced and self._is_unspaced_location(paragraph, after):
            return True
        is_attached = isinstance(after, Table) and not after.spaced
        if is_attached and self.outline.is_empty(Level.LOCATION):
            return False
        under_line = self.outline.is_empty(Level.LINE) and not (here.location or here.table)
        opens_file = paragraph.opens_page and not (self.outline.entries or here.table)
        return self.places.names_one(paragraph, after, expected=under_line or opens_file)

    def _is_unspaced_location(self, paragraph: Paragraph, after: Piece | None) -> bool:
        """Whether this is a listed place, and not under a row whose cell it might be ending."""
        entries = self.outline.entries
        if not entries or entries[-1].kind.is_row or paragraph.source.doubt:
            return False
        return (after is None or after.spaced) and self.places.lists(paragraph.text)

    def _is_end_of_row(self, paragraph: Paragraph, after: Piece | None) -> bool:
        """Whether a few words at the top of a page finish the first cell of the row overleaf."""
        if not paragraph.opens_page or not self.tables.is_open() or len(paragraph.text) > 50:
            return False
        if not isinstance(after, Table) or after.spaced or not self.tables.goes_on_in(after):
            return False
        if column_headings(after) or headings.is_subheading(paragraph.text):
            return False
        return self.tables.is_valued() and not self.places.lists(paragraph.text)

    def _is_title(self, paragraph: Paragraph, after: Piece | None) -> bool:
        text, here = paragraph.text, self.outline.here
        if len(text) > _LONGEST_TITLE or not text[0].isupper() or paragraph.source.doubt:
            return False
        is_usual = headings.is_rule_title(text)
        is_under_title = self.outline.is_empty(Level.TABLE) and not _is_banner(here.table)
        if is_under_title and not is_usual:
            return False
        attached = after is not None and not after.spaced
        if isinstance(after, Table) and attached:
            return is_usual or self._is_title_of(paragraph, after)
        if headings.is_title(text):
            is_short = len(text.split()) <= 6
            return (paragraph.spaced and (attached or is_short)) or (attached and is_short)
        return paragraph.spaced and attached and headings.is_label(text) and len(text) < 50

    def _is_title_of(self, paragraph: Paragraph, table: Table) -> bool:
        """Words over a table are its title unless they only divide or explain the block above."""
        text, title = paragraph.text, self.outline.here.table
        if headings.is_title(text):
            return True
        columns = column_headings(table)
        if not columns and self.tables.goes_on_in(table):
            return False
        kind = kind_of_table("", columns)
        if kind is not Kind.ROW and kind is kind_of_table(title, ()):
            return False
        if paragraph.spaced or not title:
            return not text.endswith(".")
        return headings.is_label(text) or headings.is_title(text.partition(" – ")[0])

    def _finishes_last_paragraph(self, text: str) -> bool:
        """Join the rest of a sentence that the page cut in two."""
        entries = self.outline.entries
        if not entries or not text[0].islower() or phrases.is_list_item(text):
            return False
        last = entries[-1]
        if last.kind.is_row or last.place != self.outline.here.place:
            return False
        entries[-1] = replace(last, cells=(*last.cells[:-1], f"{last.cells[-1]} {text}"))
        return True


def _is_banner(text: str) -> bool:
    return text.lower().startswith("standard values") and len(text) < 40


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.lower()))
