"""The status of a timetable as it bears on a proposal: its dates, its books and its cycles.

The `consultation` package knows these, and `proposals` may not import it. So it supplies the
function that works them out when Django starts.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date

from rulebook.models import Route, Timetable
from tprflow import clock, wording


@dataclass(frozen=True)
class Outlook:
    timetable: Timetable
    first_day: date
    last_day: date
    routes_in_cycle: frozenset[int]  # those whose Final Rules for it are still to come
    newest_starts: Mapping[int, date]  # by route: when its newest edition comes into force
    routes_running_on: frozenset[int]  # those that still use the book of a timetable that has ended
    running: tuple[int, str]  # the year and period of the timetable that is running today

    @property
    def has_ended(self) -> bool:
        return self.last_day < clock.today()

    @property
    def is_to_come(self) -> bool:
        return clock.today() < self.first_day

    def has_book_or_cycle(self, route: Route) -> bool:
        return route.pk in self.routes_in_cycle or route.pk in self.newest_starts

    def can_publish(self, route: Route) -> bool:
        return self.has_book_or_cycle(route) or route.pk in self.routes_running_on

    def date_fault(self, planned: date) -> str:
        """Why a change to this timetable cannot be planned for a day, or the empty string."""
        if not self.first_day <= planned <= self.last_day:
            return (
                f"The planned date, {wording.day(planned)}, is outside the {self.timetable} "
                f"timetable, which runs from {wording.day(self.first_day)} to "
                f"{wording.day(self.last_day)}."
            )
        if planned < clock.today():
            return f"The planned date, {wording.day(planned)}, has passed."
        return ""

    def in_words(self, route: Route) -> str:
        if self.has_ended:
            return f"{self.timetable}, which ended on {wording.day(self.last_day)}"
        since = f"from {wording.day(self.first_day)}" if self.is_to_come else "running now"
        if route.pk in self.routes_in_cycle:
            return f"{self.timetable}, {since}. Its twice-yearly cycle is open, and this joins it"
        if route.pk in self.routes_running_on:
            return f"{self.timetable}, {since}. Publishing starts its book from the last one"
        if self.can_publish(route):
            return f"{self.timetable}, {since}"
        return f"{self.timetable}, {since}. It has no {route} rule book yet"


for_timetable: Callable[[Timetable], Outlook]  # set by `consultation.cases.apps`
