"""Reading a Word document's paragraphs and rows, with every tracked change accepted."""

import io
from collections.abc import Iterator
from itertools import accumulate, zip_longest

import docx
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import qn

from rulebook.notation import raised
from rulebook.readers.book import Header
from rulebook.readers.pieces import Role
from rulebook.readers.ruled.blocks import GAP, Block, tidy
from rulebook.readers.running_header import read_header
from rulebook.readers.word.styles import Element, Styles, setting
from tprflow.errors import Refused
from tprflow.files import archive, limits

_P, _TABLE, _ROW, _CELL, _RUN = (qn(f"w:{name}") for name in ("p", "tbl", "tr", "tc", "r"))
_REMOVED = {qn("w:del"), qn("w:moveFrom")}
_SIGNS = {qn("w:tab"): "\t", qn("w:br"): "\n", qn("w:cr"): "\n", qn("w:noBreakHyphen"): "-"}
_TEXT, _SYMBOL, _TEXT_BOX = qn("w:t"), qn("w:sym"), qn("w:txbxContent")
_FOOTNOTE_REFERENCE = qn("w:footnoteReference")
_TWIPS = 20
_COLUMN = " " * 12


def read_blocks(data: bytes) -> tuple[Header | None, list[Block]]:
    """Return what the running header says, if there is one, and the blocks of the body."""
    try:
        if archive.unpacked_size(data) > limits.WORD_MB << 20:
            raise Refused(f"The document is too large. The limit is {limits.WORD_MB} MB unpacked.")
        document = docx.Document(io.BytesIO(data))
        numbering = _related(document, RELATIONSHIP_TYPE.NUMBERING)
        styles = Styles(document.styles.element, next(iter(numbering), None))
        reader = _Reader(styles, _footnotes(document))
        blocks = list(reader.blocks(document.element.body))
        printed = [list(reader.lines(one)) for one in _related(document, RELATIONSHIP_TYPE.HEADER)]
    except (Refused, MemoryError):
        raise
    except Exception as error:  # a damaged file can make the library raise anything
        message = "The Word document is damaged. Open it and save it again as .docx."
        raise Refused(message) from error
    found = (read_header(lines) for lines in printed if "planning rules" in " ".join(lines).lower())
    return max(found, key=lambda one: sum(map(bool, vars(one).values())), default=None), blocks


def _related(document: Element, kind: str) -> list[Element]:
    links = document.part.rels.values()
    return [link.target_part.element for link in links if link.reltype == kind]


def _footnotes(document: Element) -> dict[str, Element]:
    """Return the footnotes that were made with Word's own Insert Footnote, by their ids."""
    links = document.part.rels.values()
    parts = (link.target_part for link in links if link.reltype == RELATIONSHIP_TYPE.FOOTNOTES)
    return {note.get(qn("w:id")): note for part in parts for note in parse_xml(part.blob)}


def _within(parent: Element, *tags: str) -> Iterator[Element]:
    """Children of these kinds, looking through content controls, links and tracked insertions."""
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag not in _REMOVED and not str(child.tag).endswith("Pr"):
            yield from _within(child, *tags)


class _Reader:
    def __init__(self, styles: Styles, footnotes: dict[str, Element]) -> None:
        self._styles = styles
        self._footnotes = footnotes
        self._numbered = 0
        self._due: list[Block] = []  # footnotes, to follow the table or paragraph that cites them

    def blocks(self, parent: Element) -> Iterator[Block]:
        for child in _within(parent, _P, _TABLE):
            if child.tag == _TABLE:
                yield from self._rows(child)
            elif (text := self._text(child)) is not None:
                role = Role.HEADING if self._styles.is_heading(child) else Role.UNKNOWN
                yield Block((tidy(text),), role=role)
                # Word writes a text box twice, the second time for older versions.
                for run in _within(child, _RUN):
                    if (box := next(run.iter(_TEXT_BOX), None)) is not None:
                        yield from self.blocks(box)
            yield from self._footnotes_due()

    def _footnotes_due(self) -> list[Block]:
        due, self._due = self._due, []
        return due

    def _rows(self, table: Element) -> Iterator[Block]:
        widths = (one.get(qn("w:w"), "0") for one in table.iterfind(f"*/{qn('w:gridCol')}"))
        edges = [0.0, *accumulate(round(float(width)) / _TWIPS for width in widths)]
        for row in _within(table, _ROW):
            cells = list(_within(row, _CELL))
            if setting(row, "trPr", "del") is not None or not cells:
                continue
            if len(cells) == 1 and cells[0].find(_TABLE) is not None:
                yield from self.blocks(cells[0])
                continue
            if len(cells) == 1:
                # One table can hold several locations, and a footnote must stay with its own.
                yield from self._footnotes_due()
            texts = [self._cell(cell) for cell in cells]
            if None in texts and not any(texts):
                continue
            spans = (int(setting(cell, "tcPr", "gridSpan") or 1) for cell in cells[:-1])
            starts = accumulate(spans, initial=int(setting(row, "trPr", "gridBefore") or 0))
            lefts = tuple(edges[max(0, min(start, len(edges) - 1))] for start in starts)
            yield Block(tuple(text or "" for text in texts), lefts=lefts)
        following = table.getnext()
        if following is not None and following.tag == _TABLE:
            yield GAP

    def _cell(self, cell: Element) -> str | None:
        """Return a cell's text, or None if all its words are deleted."""
        texts = [self._text(paragraph) for paragraph in _within(cell, _P)]
        kept = tidy("\n".join(filter(None, texts)))
        return None if None in texts and not kept else kept

    def _text(self, paragraph: Element) -> str | None:
        """Return a paragraph's text, or None if all its words are deleted."""
        style = setting(paragraph, "pPr", "pStyle")
        text = "".join(self._run(run, style) for run in _within(paragraph, _RUN))
        if text.strip():
            return f"{self._styles.number(paragraph)} {text}".lstrip(" ")
        had_words = any((one.text or "").strip() for one in paragraph.iter(_TEXT, qn("w:delText")))
        return None if had_words and next(paragraph.iter(_TEXT_BOX), None) is None else ""

    def _run(self, run: Element, style: str | None) -> str:
        reference = run.find(_FOOTNOTE_REFERENCE)
        if reference is None:
            return self._styles.printed("".join(map(_printed, run)), run, style)
        # Word numbers its own footnotes as it prints them, unless the author typed a mark.
        typed = "".join(map(_printed, run)).strip()
        mark = raised(self._styles.printed(typed or str(self._numbered + 1), run, style))
        note = self._footnotes.pop(reference.get(qn("w:id")), None)
        if mark and note is not None:
            self._numbered += not typed
            words = " ".join(filter(None, map(self._text, _within(note, _P))))
            self._due.append(Block((tidy(f"{mark} {words.strip().removeprefix(mark)}"),)))
        return mark

    def lines(self, header: Element) -> Iterator[str]:
        """Set a header out as layout text, whether it was set with tabs or in a table."""
        for child in _within(header, _P, _TABLE):
            if child.tag == _P:
                lines = (self._text(child) or "").replace("\t", _COLUMN).split("\n")
            else:
                rows = ([cell.split("\n") for cell in row.cells] for row in self._rows(child))
                across = (line for row in rows for line in zip_longest(*row, fillvalue=""))
                lines = [_COLUMN.join(line) for line in across]
            yield from (line for line in lines if line.strip() not in ("", "OFFICIAL"))


def _printed(part: Element) -> str:
    if part.tag == _TEXT:
        return str(part.text or "")
    if part.tag == _SYMBOL:
        return chr(int(part.get(qn("w:char"), "20")[:4], 16))
    return _SIGNS.get(part.tag, "")
