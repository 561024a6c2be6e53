"""A real book of about 250 pages, against WeasyPrint left to itself on the same HTML."""

import resource
import subprocess
import sys
import time

import pypdfium2

from consultation.books import book
from rulebook import imports
from rulebook.readers.formats import read_book
from tests import needs
from tests.benchmarks.figures import Figure, seconds
from tests.consultation.books.reading import lost, words_of_pdf
from tprflow.accounts.models import User
from tprflow.files import store

PLAIN = (
    "import sys, weasyprint; weasyprint.HTML(string=sys.stdin.buffer.read().decode()).write_pdf()"
)


def measure():
    edition = imported("western")
    started = time.perf_counter()
    content = printed(edition)
    ours = time.perf_counter() - started
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    name = f"Book of {len(pypdfium2.PdfDocument(content))} pages"

    html = book.as_html(edition)
    automatic = html.replace("table-layout: fixed;", "")
    assert automatic != html
    plain = seconds(
        subprocess.run, [sys.executable, "-c", PLAIN], input=automatic.encode(), check=True
    )
    baseline = f"{ours:.0f} s against plain WeasyPrint's {plain:.0f} s"
    yield Figure(f"{name}: time to print", ours / plain, "×", 0.8, baseline=baseline)
    yield Figure(f"{name}: the renderer's memory", peak / 1024, "MB", 500)
    yield Figure(
        f"{name}: cells and headings lost", len(lost(edition, words_of_pdf(content))), "", 0
    )

    wessex = imported("wessex")
    missing = lost(wessex, words_of_pdf(printed(wessex)))
    yield Figure("Wessex book: cells and headings lost", len(missing), "", 0)


def imported(name):
    source = needs.real_data(f"rules/{name}.txt").read_bytes()
    actor, read = User.objects.process("Benchmark"), read_book(source)
    file = store.store(actor, f"{name}.txt", source)
    return imports.import_book(actor, file, read, imports.destination(read))[0]


def printed(edition):
    return book.as_pdf(edition, against=None, progress=lambda percent: None)
