from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from consultation.books import services
from rulebook import editions
from tprflow.commands import ProductCommand, database_exists, prepare_database
from tprflow.errors import Refused
from tprflow.files import store


class Command(ProductCommand):
    help = "Write an edition's rule book as a PDF, or its entries as a spreadsheet."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("route")
        parser.add_argument("year", type=int)
        parser.add_argument("version_", metavar="version")
        parser.add_argument(
            "-o", "--output", type=Path, required=True, help="a name ending .xlsx gives the entries"
        )
        parser.add_argument(
            "--annotated", action="store_true", help="mark what differs from the edition before"
        )

    def handle(self, route: str, year: int, version_: str, output: Path, **options: Any) -> None:
        kind = _kind(output, options["annotated"])
        if output.is_dir() or not output.parent.is_dir():  # said now, and not after the wait
            raise Refused(f"{output} is not a file name in a folder that exists.")
        if database_exists():
            prepare_database()
        if not (database_exists() and (found := editions.find(route, year, version_))):
            raise Refused(f"There is no {route} {year} version {version_}.{self.where()}")
        file = services.print_now(found, kind)
        output.write_bytes(store.read(file))
        self.stdout.write(f"Wrote {file} to {output}, SHA-256 {file.sha256}")


def _kind(output: Path, is_annotated: bool) -> services.Kind:
    if output.suffix.lower() != ".xlsx":
        return services.Kind.ANNOTATED if is_annotated else services.Kind.BOOK
    if is_annotated:
        raise Refused("Only the PDF can be annotated. Leave out --annotated, or name a .pdf file.")
    return services.Kind.SPREADSHEET
