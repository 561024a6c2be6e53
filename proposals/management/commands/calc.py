import json
import sys
from argparse import ArgumentParser
from typing import Any

from proposals.methodology.calculators import CALCULATORS, named
from tprflow.commands import ProductCommand
from tprflow.errors import Refused
from tprflow.files import limits
from tprflow.files.text import decode


class Command(ProductCommand):
    help = "Work out a planning value: a JSON object on standard input, the result as JSON."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", metavar="KIND", help=f"one of {', '.join(CALCULATORS)}")

    def handle(self, *, kind: str, **_: Any) -> None:
        calculator = named(kind)
        sent = b"" if sys.stdin.isatty() else sys.stdin.buffer.read((limits.JSON_MB << 20) + 1)
        if len(sent) > limits.JSON_MB << 20:
            raise Refused(f"Standard input is too long. The limit is {limits.JSON_MB} MB.")
        if not sent.strip():
            keys = ", ".join(asked.key for asked in calculator.inputs)
            raise Refused(f"Send a JSON object on standard input. Its keys can be: {keys}.")
        try:
            raw = json.loads(decode(sent))
        except (ValueError, RecursionError) as error:
            raise Refused(f"Standard input is not JSON: {error}.") from None
        self.stdout.write(json.dumps(calculator.run(raw).as_dict(), indent=2))
