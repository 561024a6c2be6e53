"""A small rule book in each format, written out so that damage falls on what matters."""

from rulebook.readers import formats
from tests.rulebook.readers.samples import STATION_RULES, header
from tests.world import SAMPLE_PAGE

FIRST_PAGE = (header(39) + STATION_RULES).encode() + SAMPLE_PAGE.read_bytes().split(b"\n", 3)[3]
HEADWAYS = """
    5.4 Platform Lengths

    STATION          PLATFORM    USABLE LENGTH    NOTES
    Aldbury          1           188              Bay, with a
                                                  long note
    Corve            2           240

    TIMING POINT                DOWN       UP         NOTES
    Aldbury to Corve            3 Fast     AB+2*      Single line
    (inclusive)                 4 Slow
"""
MARKDOWN = """# 1 Introduction and General Notes

## 1.2 Planning values

- 1.2.1 A value is in <b>half</b> minutes, <del>never</del> rounded *up* &amp; printed 2&#189;.
It goes on here, on the 1<sup>st</sup> line.

**Dwell Time**

| **Station** | **Value** |
| --- | --- |
| Aldbury<br>Corve | 1<br>2 |

<b>Train</b>\t<b>Days</b>\t<b>Notes</b>
1A01\tSX\t~~Not~~ Sundays\\*

Network Rail
Page 2 of 9
"""
TABULA = """MC100 ALDBURY TO CORVE\t\t\t\t
""\tAldbury Junction\t\t\t
""\t\t\t\t
""\tJunction Margins\t\t\t
""\tFirst Movement\tSecond Movement\tMargin\t
""\t"Up goods to\rCorve"\tDown goods\t\t31⁄2
""\tAny move not listed\t2\t\t
Dwell Time\t\t\t\t
"Railcars\rSleepers"\t"1\r5"\t\t\t
TIMING POINT\tDOWN\tUP\tNOTES\t
Aldbury to Corve\t3\t4\t\t
Elmstow\t\t\t\t
"""

W = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
KINDS = {
    "document": "document.main",
    "styles": "styles",
    "numbering": "numbering",
    "header": "header",
}


def paragraph(words, properties=""):
    return f"<w:p><w:pPr>{properties}</w:pPr><w:r><w:t>{words}</w:t></w:r></w:p>\n"


def row(*cells, span=1):
    start = f'<w:tc><w:tcPr><w:gridSpan w:val="{span}"/></w:tcPr>\n'
    return "<w:tr>\n" + "".join(f"{start}{paragraph(one)}</w:tc>\n" for one in cells) + "</w:tr>\n"


def links(**targets):
    listed = "".join(
        f'<Relationship Id="{kind}" Type="{OFFICE}/{kind}" Target="{target}"/>\n'
        for kind, target in targets.items()
    )
    return f'<Relationships xmlns="{PACKAGE}/relationships">\n{listed}</Relationships>'


WORD = {
    "[Content_Types].xml": f'<Types xmlns="{PACKAGE}/content-types">\n'
    + "".join(
        f'<Override PartName="/word/{name}.xml" ContentType="application/vnd.openxmlformats-'
        f'officedocument.wordprocessingml.{kind}+xml"/>\n'
        for name, kind in KINDS.items()
    )
    + "</Types>",
    "_rels/.rels": links(officeDocument="word/document.xml"),
    "word/_rels/document.xml.rels": links(**{name: f"{name}.xml" for name in list(KINDS)[1:]}),
    "word/document.xml": f"<w:document {W}><w:body>\n"
    + paragraph("5.3 Junction Margins", '<w:pStyle w:val="Title"/>')
    + "<w:tbl><w:tblGrid>\n"
    + '<w:gridCol w:w="3000"/>\n' * 3
    + "</w:tblGrid>\n"
    + row("First Movement", "Second Movement", "Margin")
    + row("Up goods", "Down goods", "3")
    + row("Any other", "2", span=2)
    + "</w:tbl>\n"
    + paragraph("Stop here.", '<w:numPr><w:ilvl w:val="0"/><w:numId w:val="1"/></w:numPr>')
    + '<w:p><w:r><w:sym w:char="2020"/><w:t>Not Sundays.</w:t></w:r></w:p>\n</w:body></w:document>',
    "word/styles.xml": f'<w:styles {W}>\n<w:style w:styleId="Title">\n<w:basedOn w:val="Title"/>\n'
    '<w:pPr><w:outlineLvl w:val="1"/></w:pPr>\n</w:style>\n</w:styles>',
    "word/numbering.xml": f'<w:numbering {W}>\n<w:abstractNum w:abstractNumId="0">\n'
    '<w:lvl w:ilvl="0">\n<w:start w:val="4"/>\n<w:numFmt w:val="lowerRoman"/>\n'
    '<w:lvlText w:val="(%1)"/>\n</w:lvl></w:abstractNum>\n'
    '<w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>\n</w:numbering>',
    "word/header.xml": f"<w:hdr {W}>\n"
    + paragraph("NETWORK RAIL\tTimetable Planning Rules\tVersion: 2.1")
    + paragraph("Route: Mercia\tTimetable 2026\tDate: 3rd March 2025")
    + "</w:hdr>",
}
TABLE = [("First Movement", "Second Movement", "Margin"), ("Up goods", "Down goods", "3")]
DRAWING = "BT /F 12 Tf 50 720 Td (5.3 Junction Margins) Tj ET\n" + "".join(
    f"BT /F 10 Tf {56 + 150 * across} {686 - 20 * down} Td ({words}) Tj ET\n"
    f"{50 + 150 * across} {680 - 20 * down} 150 20 re S\n"
    for down, cells in enumerate(TABLE)
    for across, words in enumerate(cells)
)


def pdf(drawing=DRAWING, pages=1, stream=""):
    """With no index of its objects, which readers rebuild, so damage leaves the rest readable."""
    body = drawing.encode() if isinstance(drawing, str) else drawing
    numbers = range(5, 5 + pages)
    objects = [
        b"<</Type /Catalog /Pages 2 0 R>>",
        f"<</Type /Pages /Kids [{' '.join(f'{at} 0 R' for at in numbers)}]>>".encode(),
        b"<</Font <</F <</Type /Font /Subtype /Type1 /BaseFont /Helvetica>> >> >>",
        f"<</Length {len(body)} {stream}>>\nstream\n".encode() + body + b"\nendstream",
        *[b"<</Type /Page /MediaBox [0 0 595 842] /Resources 3 0 R /Contents 4 0 R>>"] * pages,
    ]
    listed = b"".join(b"%d 0 obj\n%s\nendobj\n" % pair for pair in enumerate(objects, 1))
    return b"%PDF-1.4\n" + listed + b"trailer\n<</Root 1 0 R>>\n%%EOF\n"


def from_pdf(data):
    return formats.from_pdf(data, lambda percent: None)
