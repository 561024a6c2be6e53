from typing import Any

from django.core.management import CommandParser

from consultation.dossier import verification
from tprflow.commands import ProductCommand, database_exists, prepare_database
from tprflow.errors import Refused


class Command(ProductCommand):
    help = "Check the event chain, the rows that it seals and the files, and name the first fault."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--hash", default="", help="a hash from a commentary held outside")
        parser.add_argument("--event", type=int, help="the event number printed with that hash")

    def handle(self, *args: Any, **options: Any) -> None:
        if not database_exists():
            raise Refused(f"There is no database to check.{self.where()}")
        prepare_database()
        self.stdout.write(verification.verify(options["hash"], options["event"]))
