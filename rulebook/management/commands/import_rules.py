import json
import sys
from argparse import ArgumentParser
from collections import Counter
from pathlib import Path
from typing import Any

from django.db import DatabaseError

from rulebook import imports
from rulebook.content import footnotes
from rulebook.readers.book import Book
from rulebook.readers.formats import read_book
from tprflow import wording
from tprflow.accounts.models import User
from tprflow.commands import ProductCommand, database_exists, prepare_database
from tprflow.errors import Refused
from tprflow.files import store


class Command(ProductCommand):
    help = "Read a rule book into a baseline edition."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="PDF, Word, text, TSV, Markdown or an export")
        parser.add_argument("--route", help="default: from the running header")
        parser.add_argument("--year", type=int, help="default: from the running header")
        parser.add_argument("--edition", help="a version such as 4.2; default: from the header")
        parser.add_argument("--replace", action="store_true", help="remove whatever the file lacks")
        parser.add_argument("--yes", action="store_true", help="go ahead despite any warning")
        parser.add_argument("--dry-run", action="store_true", help="read it and store nothing")
        parser.add_argument("--json", action="store_true", help="print the entries as JSON")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        store.check_size(file.name, file.stat().st_size)
        data = file.read_bytes()
        book = read_book(data)
        # With --json, standard output holds only the JSON.
        self.report = self.stderr if options["json"] else self.stdout
        self.stderr.style_func = None
        if not options["dry_run"]:
            self._store(file, data, book, options)
        elif not options["json"]:
            self.report.write("\n".join([_summary(book), *_forecast(book, options)]))
        if options["json"]:
            self.stdout.write(_as_json(book))

    def _store(self, file: Path, data: bytes, book: Book, options: dict[str, Any]) -> None:
        to, replacing = _destination(book, options), options["replace"]
        prepare_database()
        plan = imports.plan(book, to, replacing=replacing)
        warning = " ".join(plan.warnings)
        # A refusal under --json is the only line on standard error.
        if not (options["json"] and warning and not options["yes"] and not sys.stdin.isatty()):
            self.report.write(f"{_summary(book)}\n{plan.forecast}")
        if warning:
            self.confirm(warning, yes=options["yes"])
        actor = User.objects.process("Command line")
        stored = store.store(actor, file.name, data)
        edition, plan = imports.import_book(
            actor, stored, book, to, replacing=replacing, confirmed=True, seen=plan.fingerprint
        )
        self.report.write(f"{edition} holds {plan}.{self.where()}")


def _destination(book: Book, options: dict[str, Any]) -> imports.Destination:
    try:
        return imports.destination(book, options["route"], options["year"], options["edition"])
    except Refused as refusal:
        raise Refused(f"{refusal} Use --route, --year and --edition.") from None


def _forecast(book: Book, options: dict[str, Any]) -> list[str]:
    """Say what the import would do, if there is a database to compare the book with."""
    if not database_exists():
        return []
    try:
        plan = imports.plan(book, _destination(book, options), replacing=options["replace"])
    except DatabaseError:
        return []
    except Refused as refusal:
        return [f"It could not be imported. {refusal}"]
    return [plan.forecast, *plan.warnings]


def _summary(book: Book) -> str:
    kinds = Counter(entry.kind.label for entry in book.entries).most_common()
    counts = wording.listing(wording.count(number, kind) for kind, number in kinds)
    doubts = f" {wording.count(len(book.doubts), 'is', 'are')} doubtful." if book.doubts else ""
    return f"Read {counts}.{doubts}"


def _as_json(book: Book) -> str:
    entries = [
        {
            **{key: None if value == "" else value for key, value in entry.as_dict().items()},
            "footnotes": [note.cells[1] for note in notes],
        }
        for entry, notes in zip(book.entries, footnotes(book.entries), strict=True)
    ]
    return json.dumps(entries, ensure_ascii=False, indent=1)
