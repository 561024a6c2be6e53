"""Word documents and PDFs laid out as the route books are, from entries."""

import io
import subprocess
from itertools import groupby

import docx
from docx.shared import Pt

from rulebook import layout
from tests import needs

WIDTH = 480  # points
GRID = 240


def new_document():
    document = docx.Document()
    document.styles["Normal"].font.name = "Arial"
    document.styles["Normal"].font.size = Pt(9)
    document.styles["Normal"].paragraph_format.space_after = Pt(0)
    section = document.sections[0]
    section.left_margin = section.right_margin = Pt(60)
    section.top_margin = Pt(90)
    section.header.paragraphs[0].text = (
        "NETWORK RAIL\tTimetable Planning Rules\tVersion: 2.1\n"
        "Route: Mercia\tDraft Rules for Principal Change\tDate: 3rd March 2025\n"
        "\tTimetable 2026\tPage: 40 of 90"
    )
    section.footer.paragraphs[0].text = "Electronic copy - uncontrolled when printed."
    return document


def saved(document):
    out = io.BytesIO()
    document.save(out)
    return out.getvalue()


def add_table(document, rows):
    """One ruled table whose rows have any number of cells, merged across a fine grid."""
    table = document.add_table(0, 0, "Table Grid")
    table.autofit = False
    for _ in range(GRID):
        table._tbl.tblGrid.add_gridCol().w = Pt(WIDTH / GRID)
    made = []
    for texts in rows:
        row = table._tbl.add_tr()
        edges = [GRID * at // len(texts) for at in range(len(texts) + 1)]
        made.append([])
        for text, left, right in zip(texts, edges, edges[1:], strict=False):
            cell = docx.table._Cell(row.add_tc(), table)
            cell._tc.grid_span, cell.width = right - left, Pt((right - left) * WIDTH / GRID)
            cell.text = text
            made[-1].append(cell)
    document.add_paragraph()
    return made


def as_word(entries):
    """Each place is one table that holds its name, titles, notes and rules."""
    document = new_document()
    for place in layout.arrange(map(layout.Item, entries)):
        if place.section:
            document.add_heading(place.section, 2)
        if place.line:
            add_table(document, [[place.line]])
        rows = [[place.location], [""]] if place.location else []
        for block in place.blocks:
            rows += [[block.title]] if block.title else []
            for part in block.parts:
                rows += [part.columns] if part.columns else []
                cells = (item.content.cells for item in part.items)
                rows += cells if part.is_table else ([" ".join(one)] for one in cells)
            rows.append([""])
        if rows:
            add_table(document, rows[:-1] or rows)
    return saved(document)


def converted(document, folder, *kinds):
    """The document as LibreOffice saves it, in each of these formats."""
    (folder / "book.docx").write_bytes(document)
    program = [needs.program("soffice"), f"-env:UserInstallation={(folder / 'profile').as_uri()}"]
    for kind in kinds:
        arguments = ["--headless", "--convert-to", kind, "--outdir", "out", "book.docx"]
        subprocess.run([*program, *arguments], cwd=folder, check=True, capture_output=True)
    return [(folder / "out" / f"book.{kind}").read_bytes() for kind in kinds]


def first_places(entries, section, count):
    within = (entry for entry in entries if entry.section.startswith(section))
    places = [list(run) for _, run in groupby(within, key=lambda entry: entry.place)]
    return [entry for place in places[:count] for entry in place]
