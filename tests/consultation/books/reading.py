"""Reading a printed book back, to see that no word is lost."""

import re
from collections import Counter
from html import unescape
from io import BytesIO

import pypdfium2

from rulebook import editions


def words_of_html(html):
    return unescape(re.sub(r"<[^>]*>", " ", html[html.index("<body>") :]))


def words_of_pdf(content):
    """Only what lies between the running header and the footer, and inside the margins."""
    pages = []
    for page in pypdfium2.PdfDocument(BytesIO(content)):
        width, height = page.get_size()
        pages.append(page.get_textpage().get_text_bounded(48, 50, width - 48, height - 78))
    return "\n".join(pages)


def lost(edition, text):
    """The edition's cells that are not in the text in their order, and headings not in it at all.

    Spaces are ignored, as a long word may be broken.
    """
    printed, at, missing, headings = _squeezed(text), 0, [], Counter()
    for version in editions.versions_in(edition):
        one = version.content
        headings.update([*one.place, one.section_title, one.line_name, one.table, *one.columns])
        for cell in one.cells:
            found = printed.find(_squeezed(cell), at)
            if found < 0:
                missing.append(cell)
            else:
                at = found + len(_squeezed(cell))
    return missing + [heading for heading in headings if _squeezed(heading) not in printed]


def _squeezed(text):
    """Readers differ over a hyphen at a line's end. Symbol-font signs are printed as others."""
    return re.sub(r"[\s\x02\ufffe\ue000-\uf8ff•▪→-]", "", text)
