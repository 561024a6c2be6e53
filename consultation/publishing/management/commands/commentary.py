from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from consultation.publishing import commentary
from rulebook import editions
from tprflow.commands import ProductCommand, database_exists, prepare_database
from tprflow.errors import Refused


class Command(ProductCommand):
    help = "Write an edition's commentary as a PDF."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("route")
        parser.add_argument("year", type=int)
        parser.add_argument("edition", metavar="version")
        parser.add_argument("-o", "--output", type=Path, required=True)

    def handle(self, *args: Any, route: str, year: int, output: Path, **options: Any) -> None:
        edition = None
        if database_exists():
            prepare_database()
            edition = editions.find(route, year, options["edition"])
        if edition is None:
            raise Refused(f"There is no {route} {year} version {options['edition']}.{self.where()}")
        output.write_bytes(commentary.commentary_pdf(edition))
        self.stdout.write(f"Wrote the commentary on {edition} to {output}")
