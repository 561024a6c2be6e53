from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.db import connection

from tprflow import backup, wording
from tprflow.commands import ProductCommand, database_exists
from tprflow.errors import Refused


class Command(ProductCommand):
    help = "Write the database and the files to one archive. The service can keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="the archive to make, such as tprflow.zip")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if not database_exists() or "audit_event" not in connection.introspection.table_names():
            raise Refused(f"There is no database to back up.{self.where()}")
        made = backup.take(file)
        said = f"Wrote {made} to {file}."
        if made.missing:
            lost = wording.count(len(made.missing), "file")
            raise Refused(f"{said} It lacks {lost} that storage has lost: run verify_audit.")
        self.stdout.write(said)
