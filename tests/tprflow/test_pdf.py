from io import BytesIO

import pdfplumber
import pytest

from tprflow.errors import Refused
from tprflow.files import pdf

THREE_PAGES = """<html lang="en"><style>
p { break-after: page } a::after { content: target-counter(attr(href), page) }
</style><p><a href="#end">The end is on page </a><p>Middle<p id="end">End"""


def test_each_page_is_reported_once_and_the_pdf_is_tagged():
    pages = []
    with pdfplumber.open(BytesIO(pdf.render(THREE_PAGES, on_page=pages.append))) as document:
        assert document.pages[0].extract_text() == "The end is on page 3"
        assert "StructTreeRoot" in document.doc.catalog
    assert pages == [1, 2, 3]


def test_a_document_cannot_read_a_file(tmp_path):
    sheet = tmp_path / "sheet.css"
    sheet.write_text("p::after { content: ' and the file' }")
    html = f'<html lang="en"><link rel="stylesheet" href="{sheet.as_uri()}"><p>The page'
    with pdfplumber.open(BytesIO(pdf.render(html))) as document:
        assert document.pages[0].extract_text() == "The page"


def test_a_renderer_that_runs_out_of_time_is_stopped():
    with pytest.raises(Refused, match=r"not ready after 0\.01 seconds"):
        pdf.render(THREE_PAGES, limit_s=0.01)
