import json
from argparse import ArgumentParser
from datetime import date
from typing import Any

from django.db import DatabaseError

from consultation.calendar import milestones
from consultation.cycles import offsets
from tprflow import wording
from tprflow.commands import ProductCommand, database_exists
from tprflow.errors import Refused


class Command(ProductCommand):
    help = "Print the milestones that lead up to a timetable change."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("change_date", help="the Sunday that the timetable starts: 2023-05-21")
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, change_date: str, **options: Any) -> None:
        change = _date(change_date)
        year, period = milestones.timetable_of(change)
        distances = self._offsets(period)
        at = offsets.instants(change, distances)
        if options["json"]:
            self.stdout.write(
                json.dumps({key: one.isoformat() for key, one in at.items()}, indent=1)
            )
            return
        self.stdout.write(f"{year} {period.capitalize()} timetable, from {wording.day(change)}")
        for one in distances:
            code = one.key if one.key.startswith("D-") else ""
            self.stdout.write(f"{code:<6}{wording.when(at[one.key]):<31}{one.label}")

    def _offsets(self, period: str) -> list[milestones.Offset]:
        """As an admin has edited them, if there is a database to hold that."""
        try:
            return offsets.in_use(period) if database_exists() else milestones.offsets(period, {})
        except DatabaseError:
            self.stderr.write("The database cannot be read, so the standard offsets are used.")
            return milestones.offsets(period, {})


def _date(text: str) -> date:
    try:
        change = date.fromisoformat(text.strip())
    except ValueError:
        raise Refused(f"“{text}” is not a date like 2023-05-21.") from None
    if not 1990 <= change.year <= 2100:
        raise Refused("The change date must be between 1990 and 2100.")
    return change
