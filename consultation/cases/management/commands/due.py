from argparse import ArgumentParser
from datetime import datetime
from typing import Any

from django.db import DatabaseError

from consultation.calendar.working_days import Calendar
from consultation.cases.dates import days
from tprflow.commands import ProductCommand, database_exists
from tprflow.errors import Refused
from tprflow.wording import LONDON

MOST_DAYS = 1000


class Command(ProductCommand):
    help = "Print the deadline of a notice sent at a London time, in ISO form."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("sent", help="such as 2022-05-23T10:00")
        parser.add_argument("days", help="working days")

    def handle(self, *args: Any, **options: Any) -> None:
        sent, length = _instant(options["sent"]), options["days"]
        if not length.isdecimal() or len(length) > 4 or int(length) > MOST_DAYS:
            raise Refused(f"DAYS must be a whole number from 0 to {MOST_DAYS}, not “{length}”.")
        self.stdout.write(self._calendar().from_notice(sent, int(length)).due.isoformat())

    def _calendar(self) -> Calendar:
        """With the days that an admin has entered, if there is a database to hold any."""
        try:
            return days.calendar(None if database_exists() else ())
        except DatabaseError:
            self.stderr.write("The database cannot be read, so only bank holidays are left out.")
            return days.calendar(())


def _instant(text: str) -> datetime:
    try:
        sent = datetime.fromisoformat(text.strip())
    except ValueError:
        raise Refused(f"“{text}” is not a date and time like 2022-05-23T10:00.") from None
    if len(text.strip()) <= len("2022-05-23"):
        raise Refused("Give the time too, like 2022-05-23T10:00: an evening notice counts later.")
    if not 1990 <= sent.year <= 2095:
        raise Refused("SENT must be between 1990 and 2095.")
    return sent if sent.tzinfo else sent.replace(tzinfo=LONDON)
