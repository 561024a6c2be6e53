import json
from argparse import ArgumentParser
from collections import Counter
from pathlib import Path
from typing import Any

from rulebook import imports
from rulebook.content import footnotes
from rulebook.readers.book import Book
from rulebook.readers.formats import read_book
from tprflow import wording
from tprflow.accounts.models import User
from tprflow.commands import ProductCommand, prepare_database
from tprflow.errors import Refused
from tprflow.files import store


class Command(ProductCommand):
    help = "Read a rule book into a baseline edition."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="PDF, Word, text, TSV, Markdown or an export")
        parser.add_argument("--route", help="default: from the running header")
        parser.add_argument("--year", type=int, help="default: from the running header")
        parser.add_argument("--edition", help="a version such as 4.2; default: from the header")
        parser.add_argument("--replace", action="store_true", help="replace that version's entries")
        parser.add_argument("--dry-run", action="store_true", help="read it and store nothing")
        parser.add_argument("--json", action="store_true", help="print the entries as JSON")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        store.check_size(file.name, file.stat().st_size)
        data = file.read_bytes()
        book = read_book(data)
        report = _summary(book) if options["dry_run"] else self._store(file, data, book, options)
        self.stdout.write(_as_json(book) if options["json"] else report)

    def _store(self, file: Path, data: bytes, book: Book, options: dict[str, Any]) -> str:
        try:
            to = imports.destination(book, options["route"], options["year"], options["edition"])
        except Refused as refusal:
            raise Refused(f"{refusal} Use --route, --year and --edition.") from None
        prepare_database()
        actor = User.objects.process("Command line")
        stored = store.store(actor, file.name, data)
        edition, plan = imports.import_book(actor, stored, book, to, replacing=options["replace"])
        return f"{_summary(book)}\n{edition} holds {plan}.{self.where()}"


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
