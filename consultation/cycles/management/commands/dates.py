import json
from argparse import ArgumentParser
from datetime import date
from typing import Any

from django.db import DatabaseError

from consultation.calendar import milestones
from consultation.cases.models import Cycle
from consultation.cycles import dates
from tprflow import wording
from tprflow.commands import ProductCommand, database_exists
from tprflow.errors import Refused


class Command(ProductCommand):
    help = "Print the milestones that lead up to a timetable change."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("change_date", help="the Sunday that the timetable starts: 2023-05-21")
        parser.add_argument("--year", type=int, help="the timetable's year, if it is not the usual")
        parser.add_argument("--period", choices=[milestones.PRINCIPAL, milestones.SUBSIDIARY])
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, change_date: str, **options: Any) -> None:
        change = _date(change_date)
        year, period, distances = self._timetable(change, options["year"], options["period"])
        at = dates.instants(change, distances)
        if options["json"]:
            self.stdout.write(
                json.dumps({key: one.isoformat() for key, one in at.items()}, indent=1)
            )
            return
        self.stdout.write(f"{year} {period.capitalize()} timetable, from {wording.day(change)}")
        for one in distances:
            code = one.key if one.key.startswith("D-") else ""
            self.stdout.write(f"{code:<6}{wording.when(at[one.key]):<31}{one.label}")

    def _timetable(
        self, change: date, year: int | None, period: str | None
    ) -> tuple[int, str, list[milestones.Offset]]:
        """Its year, period and offsets, as an admin has entered them if there is a database."""
        usual = milestones.timetable_of(change)
        try:
            if database_exists():
                cycle = Cycle.objects.filter(change_date=change).first()
                known = cycle.timetable.order if cycle else usual
                year, period = year or known[0], period or known[1]
                return year, period, dates.offsets_in_use(period, year)
        except DatabaseError:
            self.stderr.write("The database cannot be read, so the standard offsets are used.")
        year, period = year or usual[0], period or usual[1]
        return year, period, milestones.offsets(period, {}, year)


def _date(text: str) -> date:
    try:
        change = date.fromisoformat(text.strip())
    except ValueError:
        raise Refused(f"“{text}” is not a date like 2023-05-21.") from None
    if not 1990 <= change.year <= 2100:
        raise Refused("The change date must be between 1990 and 2100.")
    return change
