import json
from argparse import ArgumentParser
from datetime import date
from typing import Any

from rulebook.schedules import affected
from rulebook.schedules.calendar import Period
from tprflow.accounts.models import Organisation
from tprflow.commands import ProductCommand, database_exists, prepare_database
from tprflow.errors import Refused


class Command(ProductCommand):
    help = "Count train schedules by operator, at a place or from one place to another."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("tiploc", help="or the place's name")
        parser.add_argument("to_tiploc", nargs="?", default="")
        parser.add_argument("--day", metavar="YYYY-MM-DD", help="count the trains there on one day")
        parser.add_argument("--from", dest="first", metavar="YYYY-MM-DD", help="the first day")
        parser.add_argument("--to", dest="last", metavar="YYYY-MM-DD", help="the last day")
        parser.add_argument("--json", action="store_true", help="print the counts as JSON")

    def handle(self, *args: Any, tiploc: str, to_tiploc: str, **options: Any) -> None:
        day, first, last = (_day(options[name]) for name in ("day", "first", "last"))
        if day and (first or last):
            raise Refused("Give either --day, or --from and --to.")
        period = Period.between(day or first, day or last)
        if database_exists():
            prepare_database()
        if not database_exists() or not affected.is_loaded():
            raise Refused(f"No schedules are loaded. Run import_cif first.{self.where()}")
        place, to = affected.find_place(tiploc), to_tiploc and affected.find_place(to_tiploc)
        if place == to:
            raise Refused("Give two different places, or only one.")
        counts = affected.counts(*affected.at_or_between(place, to), period)
        self.stdout.write(json.dumps(counts) if options["json"] else _as_lines(counts))


def _day(text: str | None) -> date | None:
    try:
        return date.fromisoformat(text) if text else None
    except ValueError:
        raise Refused(f"“{text}” is not a date. Write it like 2024-06-30.") from None


def _as_lines(counts: dict[str, int]) -> str:
    names = {one.code.upper(): one.name for one in Organisation.operators()}
    names[affected.FREIGHT] = "Freight and other unnamed operators"
    lines = [f"{code} {number:>7,}  {names.get(code, '')}" for code, number in counts.items()]
    shown = [line.rstrip() for line in lines] or ["No loaded train runs there."]
    return "\n".join(filter(None, [*shown, affected.caveat()]))
