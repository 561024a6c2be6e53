"""What `import_bplan` and `import_cif` share."""

import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from rulebook.network.loads import services
from tprflow.accounts.models import User
from tprflow.commands import ProductCommand, prepare_database


class LoadCommand(ProductCommand):
    source: services.Source

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="plain, gzip or zip")
        parser.add_argument("--json", action="store_true", help="print the result as JSON")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        file.stat()  # a mistyped name should not create a database
        prepare_database()
        load = services.from_path(User.objects.process("Command line"), self.source, file)
        data, lines = self.findings()
        if options["json"]:
            result = {"file": load.name, "sha256": load.sha256, "counts": load.counts}
            self.stdout.write(json.dumps({**result, "notes": load.notes, **data}, indent=1))
        else:
            summary = f"Loaded {load}: {load.tally}.{self.where()}"
            self.stdout.write("\n".join([summary, *load.notes, *lines]))

    def findings(self) -> tuple[dict[str, Any], list[str]]:
        """Anything more to report, as JSON and as lines."""
        return {}, []
