"""The renderer's own process: HTML in, PDF out, and page numbers on standard error."""

import gc
import logging
import re
import sys

import weasyprint


class _Pages(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.reached = 0

    def emit(self, record: logging.LogRecord) -> None:
        """Filling in a contents page goes through the pages again; each is reported once."""
        found = re.search(r"Page (\d+)", record.getMessage())
        if found and int(found[1]) > self.reached:
            self.reached = int(found[1])
            print(self.reached, file=sys.stderr, flush=True)


def main() -> None:
    progress = logging.getLogger("weasyprint.progress")
    progress.setLevel(logging.INFO)
    progress.addHandler(_Pages())
    # Nearly every box lives to the end, so searching the old ones for garbage only costs time.
    gc.set_threshold(50_000, 20, 1_000_000)
    # No protocol is allowed but `data:`, so a document can read no file and call no host.
    fetcher = weasyprint.URLFetcher(allowed_protocols={"data"})
    page = weasyprint.HTML(string=sys.stdin.buffer.read().decode(), url_fetcher=fetcher)
    page.write_pdf(sys.stdout.buffer, pdf_variant="pdf/ua-1")


if __name__ == "__main__":
    main()
