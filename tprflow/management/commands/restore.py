from argparse import ArgumentParser
from datetime import datetime
from pathlib import Path
from typing import Any

from django.core.management import CommandError, call_command

from tprflow import backup, wording
from tprflow.commands import ProductCommand
from tprflow.errors import Refused


class Command(ProductCommand):
    help = "Fill an empty installation from a backup, upgrade it, and check its record."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="an archive that `backup` made")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        made = backup.restore(file)
        when = wording.when(datetime.fromisoformat(made.made_at))
        self.stdout.write(f"Restored {made}, as they stood at {when}.")
        try:
            call_command("verify_audit", stdout=self.stdout)
        except CommandError as fault:
            raise Refused(
                f"The restored record fails its check. {fault} Do not put it into service."
            ) from None
