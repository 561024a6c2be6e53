import re
from contextlib import closing
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, HTTPServer
from io import BytesIO
from threading import Thread
from urllib.parse import quote, unquote

import pdfplumber
import pytest
from pypdf import PdfReader

from tests.pdfs import text_of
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


@pytest.fixture
def listener():
    """A web server of our own, and the paths that it has been asked for."""
    asked = []

    class Noting(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with HTTPServer(("127.0.0.1", 0), Noting) as server:
        Thread(target=server.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def every_way_to_fetch(folder):
    def drawing(inside):
        return f'<svg xmlns="http://www.w3.org/2000/svg" width="99" height="30">{inside}</svg>'

    importing = f"@import '{folder}/nested.css';"
    nested = drawing(f'<image href="{folder}/drawn.svg" width="99" height="30"/>')
    return f"""
    <link rel="stylesheet" href="{folder}/linked.css">
    <link rel="stylesheet" href="data:text/css,{quote(importing)}">
    <link rel="attachment" href="{folder}/attached.txt">
    <style>
      @import "{folder}/imported.css";
      @font-face {{ font-family: far; src: url("{folder}/font.ttf") }}
      p {{ font-family: far, serif; background: url("{folder}/background.svg") }}
    </style>
    <img alt="" src="{folder}/image.svg"><img alt="" src="data:image/svg+xml,{quote(nested)}">
    <object data="{folder}/object.svg"></object><embed src="{folder}/embedded.svg">
    <a rel="attachment" href="{folder}/linked.txt"></a>
    {nested}"""


def test_a_document_can_read_no_file_and_call_no_host(tmp_path, listener):
    site, asked = listener
    contents = {
        "css": "p::after { content: ' and a file' }",
        "svg": '<svg xmlns="http://www.w3.org/2000/svg"><text y="20">A file</text></svg>',
    }
    for name, kind in re.findall(r"here/(\w+\.(\w+))", unquote(every_way_to_fetch("here"))):
        (tmp_path / name).write_text(contents.get(kind, "A file"))
    ways = "".join(map(every_way_to_fetch, (site, tmp_path.as_uri(), tmp_path)))
    made = pdf.render(f'<html lang="en"><base href="{tmp_path.as_uri()}/">{ways}<p>The page')
    assert (asked, text_of(made), list(PdfReader(BytesIO(made)).attachments)) == (
        [],
        "The page",
        [],
    )
    with closing(HTTPConnection(site.removeprefix("http://"))) as connection:
        connection.request("GET", "/listening")
        connection.getresponse()
    assert asked == ["/listening"]


def test_a_renderer_that_runs_out_of_time_is_stopped():
    with pytest.raises(Refused, match=r"not ready after 0\.01 seconds"):
        pdf.render(THREE_PAGES, limit_s=0.01)
