"""What `import_bplan` and `import_cif` share."""

import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from rulebook.network.loads import services
from rulebook.network.models import Load
from tprflow.accounts.models import User
from tprflow.commands import ProductCommand, prepare_database


class LoadCommand(ProductCommand):
    source: services.Source

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="plain, gzip or zip")
        parser.add_argument("--json", action="store_true", help="print the result as JSON")
        parser.add_argument("--yes", action="store_true", help="load it even if it removes much")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        file.stat()  # a mistyped name should not create a database
        prepare_database()

        def review(load: Load) -> None:
            if not options["json"]:
                self.stdout.write("\n".join(load.notes))
                self.stdout.flush()
            if load.warning:
                self.confirm(load.warning, yes=options["yes"])

        load = services.from_path(User.objects.process("Command line"), self.source, file, review)
        data, lines = self.findings()
        if options["json"]:
            result = {"file": load.name, "sha256": load.sha256, "counts": load.counts}
            self.stdout.write(json.dumps({**result, "notes": load.notes, **data}, indent=1))
        else:
            summary = f"Loaded {load}: {load.tally}.{self.where()}"
            self.stdout.write("\n".join([summary, *lines]))

    def findings(self) -> tuple[dict[str, Any], list[str]]:
        """Anything more to report, as JSON and as lines."""
        return {}, []
