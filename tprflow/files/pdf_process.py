"""The renderer's own process: HTML in, PDF out, and page numbers on standard error.

`_LeanHtml`, `_Pdf` and `_tag_and_release` reach inside WeasyPrint, for speed and memory alone.
After upgrading it, run the book's benchmark, and drop any that it no longer needs.
"""

import ctypes
import gc
import logging
import re
import sys
from collections.abc import Iterator
from importlib.resources import files
from typing import Any

import pydyf
import weasyprint
from weasyprint.pdf.tags import add_tags

# These default rules match every element, and each gives every table cell one more style to keep.
_NOTES = re.compile(r"^::(?:foot)?note-.*\}$", re.MULTILINE)
_MARKERS = re.compile(r"^::marker", re.MULTILINE)
_NEEDS_THEM = re.compile(r"list-item|(?:float|position):\s*(?:foot)?note")


class _LeanHtml(weasyprint.HTML):
    def _ua_stylesheets(self, *_: Any, **__: Any) -> list[Any]:
        defaults = (files("weasyprint.css") / "html5_ua.css").read_text("utf-8")
        defaults = _MARKERS.sub("li::marker", _NOTES.sub("", defaults))
        return [weasyprint.CSS(string=defaults)]


class _Pdf(pydyf.PDF):
    """Tagging asks for the list of pages once for every tag, and pydyf builds it each time."""

    _references: tuple[bytes, ...] = ()

    @property
    def page_references(self) -> tuple[bytes, ...]:
        if len(self._references) != self.pages["Count"]:
            self._references = super().page_references
        return self._references


class _Pages(logging.Handler):
    reached = 0

    def emit(self, record: logging.LogRecord) -> None:
        """Filling in a contents page goes through the pages again; each is reported once."""
        found = re.search(r"Page (\d+)", record.getMessage())
        if found and int(found[1]) > self.reached:
            self.reached = int(found[1])
            print(self.reached, file=sys.stderr, flush=True)


def _tag_and_release(pdf: Any, document: Any, version: Any, streams: list[Any]) -> None:
    """Tagging is the last use of a page's boxes, so each page makes room for later tags."""

    def releasing() -> Iterator[Any]:
        for page, stream in zip(document.pages, streams, strict=True):
            yield stream
            for box in list(page._page_box.descendants()):
                vars(box).clear()  # they refer to each other, so nothing less frees them

    add_tags(pdf, document, version, releasing())
    # The GNU C library keeps freed memory unless asked, and writing the file cannot use it.
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def main() -> None:
    progress = logging.getLogger("weasyprint.progress")
    progress.setLevel(logging.INFO)
    progress.addHandler(_Pages())
    pydyf.PDF, weasyprint.pdf.add_tags = _Pdf, _tag_and_release
    # Nearly every box lives to the end, so searching the old ones for garbage only costs time.
    gc.set_threshold(50_000, 20, 1_000_000)
    html = sys.stdin.buffer.read().decode()
    # No protocol is allowed but `data:`, so a document can read no file and call no host.
    fetcher = weasyprint.URLFetcher(allowed_protocols={"data"})
    reader = weasyprint.HTML if _NEEDS_THEM.search(html) else _LeanHtml
    document = reader(string=html, url_fetcher=fetcher).render(pdf_variant="pdf/ua-1")
    gc.collect()  # the boxes from before layout
    document.write_pdf(sys.stdout.buffer, pdf_variant="pdf/ua-1")


if __name__ == "__main__":
    main()
