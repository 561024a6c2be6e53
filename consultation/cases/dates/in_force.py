"""Which edition of a route's book is in force on a day, and which days an edition can start on.

Pages, documents, the API and the SRT register all take an edition's date from `start`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from consultation.cases.dates import timetables
from consultation.cases.models import Case
from consultation.procedures.cycle import AFTER_DRAFT, BEFORE_DRAFT
from rulebook import editions
from rulebook.models import Edition, Route, Timetable
from tprflow import clock, wording
from tprflow.errors import Refused


@dataclass(frozen=True)
class OnDate:
    """The book on one day. `newest` is the last edition published by then, in force or not."""

    route: Route
    edition: Edition | None
    since: date | None
    is_outrun: bool  # its timetable had ended, and no book is held for the next
    newest: Edition | None


@dataclass(frozen=True)
class Bound:
    """The first or last day that an edition can start on, and a sentence that says why."""

    day: date
    why: str


@dataclass(frozen=True)
class Window:
    """The days that an edition can start on."""

    earliest: Bound
    latest: Bound

    @property
    def is_empty(self) -> bool:
        return self.earliest.day > self.latest.day

    def nearest(self, day: date) -> date:
        return min(max(day, self.earliest.day), self.latest.day)

    def fault(self, day: date) -> str:
        """Why the edition cannot start on this day, or the empty string if it can."""
        if self.is_empty:
            return f"No date is possible. {self.earliest.why} {self.latest.why}"
        if day == self.nearest(day):
            return ""
        broken = self.earliest if day < self.earliest.day else self.latest
        return f"{broken.why} {self.advice}"

    @property
    def advice(self) -> str:
        first, last = wording.day(self.earliest.day), wording.day(self.latest.day)
        return f"Give a date from {first} to {last}."

    def require(self, day: date) -> None:
        if fault := self.fault(day):
            raise Refused(fault, field="in_force_on")


def on_date(route: Route, day: date) -> OnDate:
    """Of the editions that have started by that day, the last version of the latest timetable."""
    known = list(editions.for_route(route))
    begun = [(one, since) for one, since in starts(known).items() if since <= day]
    edition, since = begun[-1] if begun else (None, None)
    published = [(one.published_on, at) for at, one in enumerate(known) if one.published_on]
    _, newest = max((one for one in published if one[0] <= day), default=(None, None))
    is_outrun = edition is not None and timetables.span_of(edition.timetable.order).last_day < day
    return OnDate(route, edition, since, is_outrun, None if newest is None else known[newest])


def outrun_books(timetable: Timetable) -> dict[int, Edition]:
    """By route, the books of ended timetables that are still in force in this one.

    That happens when it is running, and has neither a book of its own nor a cycle to make one.
    The first change that is published in it starts its own book from the old one.
    """
    if timetables.running_on(clock.today()).which != timetable.order:
        return {}
    known = Edition.objects.select_related("route", "timetable")
    last = {one.route_id: one for one in known if one.timetable.order <= timetable.order}
    in_cycle = routes_in_cycle(timetable) if timetable.pk else frozenset()
    return {
        route_id: one
        for route_id, one in last.items()
        if one.timetable != timetable and not one.is_draft and route_id not in in_cycle
    }


def routes_in_cycle(timetable: Timetable) -> frozenset[int]:
    """The ids of the routes whose Final Rules for this timetable are still to come."""
    under_way = Case.objects.route_cycles().filter(
        timetable=timetable,
        stage_key__in=[stage.key for stage in (*BEFORE_DRAFT, *AFTER_DRAFT)],
    )
    return frozenset(under_way.values_list("route", flat=True))


def start(edition: Edition) -> date | None:
    """The day that it comes into force. Draft Rules have none."""
    return starts([edition]).get(edition)


def starts(many: Iterable[Edition]) -> dict[Edition, date]:
    """The first day of each, in the order given, leaving out Draft Rules."""
    binding = [one for one in many if not one.is_draft]
    imported = _baseline_starts([one for one in binding if one.in_force_on is None])
    return {one: one.in_force_on or imported[one] for one in binding}


def _baseline_starts(baselines: list[Edition]) -> dict[Edition, date]:
    """A baseline states no date, so it starts with its timetable, or on its own date if later.

    It also waits for any earlier version that was published here, because it holds its changes.
    """
    spans = timetables.spans_of({one.timetable.order for one in baselines})
    dated = Edition.objects.exclude(in_force_on=None).filter(
        route__in={one.route_id for one in baselines},
        timetable__in={one.timetable_id for one in baselines},
    )
    found = {}
    for one in baselines:
        span, book = spans[one.timetable.order], (one.route_id, one.timetable_id, one.major)
        earlier = [
            other.in_force_on
            for other in dated
            if (other.route_id, other.timetable_id, other.major) == book and other.minor < one.minor
        ]
        days = filter(None, [span.first_day, one.published_on, *earlier])
        found[one] = min(max(days), span.last_day)
    return found


def misdated() -> list[Edition]:
    """Editions published here that start outside their timetable, or before an earlier version."""
    known = starts(Edition.objects.select_related("route", "timetable"))
    spans = timetables.spans_of({one.timetable.order for one in known})
    found, floors = [], dict[tuple[int, int], date]()
    for one, since in known.items():
        span, book = spans[one.timetable.order], (one.route_id, one.timetable_id)
        if floors.get(book, span.first_day) <= since <= span.last_day:
            floors[book] = since
        elif one.kind != Edition.Kind.BASELINE:
            found.append(one)
    return found


def window_for_next(route: Route, timetable: Timetable) -> Window:
    """The days that a new edition, published today, can start on."""
    earlier = starts(editions.for_route(route).filter(timetable=timetable))
    return _window(timetables.span_of(timetable.order), clock.today(), earlier, {})


def window_of(edition: Edition) -> Window:
    """The days that the start of an edition published here can be corrected to.

    A neighbour whose own date is outside the timetable sets no limit, so that either of two wrong
    dates can be corrected first.
    """
    span = timetables.span_of(edition.timetable.order)
    others = starts(editions.for_route(edition.route).filter(timetable=edition.timetable_id))
    sound = {one: day for one, day in others.items() if span.first_day <= day <= span.last_day}
    version = (edition.major, edition.minor)
    earlier = {one: day for one, day in sound.items() if (one.major, one.minor) < version}
    later = {
        one: day
        for one, day in sound.items()
        if (one.major, one.minor) > version and one.kind != Edition.Kind.BASELINE
    }
    return _window(span, min(edition.published_on or date.min, span.last_day), earlier, later)


def _window(
    span: timetables.TimetableDates,
    published_on: date,
    earlier: dict[Edition, date],
    later: dict[Edition, date],
) -> Window:
    floors = [
        Bound(span.first_day, f"The {span} timetable starts on {wording.day(span.first_day)}."),
        Bound(published_on, "An edition cannot be in force before it is published."),
        *(
            Bound(day, f"It follows version {one.version}, which starts on {wording.day(day)}.")
            for one, day in earlier.items()
        ),
    ]
    ceilings = [
        Bound(span.last_day, f"The {span} timetable ends on {wording.day(span.last_day)}."),
        *(
            Bound(day, f"Version {one.version} follows it, and starts on {wording.day(day)}.")
            for one, day in later.items()
        ),
    ]
    return Window(max(floors, key=lambda one: one.day), min(ceilings, key=lambda one: one.day))
