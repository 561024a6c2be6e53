"""Finding which operators run trains at some places or over some links."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from django.db.models import Count, Max, Min, Q, QuerySet

from rulebook.models import Route
from rulebook.network import places as network_places
from rulebook.network.models import Load
from rulebook.schedules import calendar, crossings
from rulebook.schedules.calendar import Period
from rulebook.schedules.models import Hop, Schedule
from rulebook.schedules.services import NO_FULL_FILE
from tprflow import wording
from tprflow.accounts.models import Organisation

FREIGHT = "ZZ"  # public files do not say whose a freight train is
NO_CODE = "??"


@dataclass(frozen=True)
class Operator:
    """`trains` carry its own code. `freight` is the ZZ trains, any of which may be its own."""

    organisation: Organisation
    trains: int
    freight: int

    @property
    def running(self) -> str:
        own = [wording.count(self.trains, "train")] * bool(self.trains)
        shared = [f"any of {wording.count(self.freight, 'freight train')}"] * bool(self.freight)
        return wording.listing([*own, *shared])


@dataclass(frozen=True)
class Suggestion:
    """The operators, busiest first. `unknown` counts trains by codes that no operator has."""

    operators: list[Operator]
    unknown: dict[str, int]


def is_loaded() -> bool:
    return Schedule.current().exists()


def dates_covered() -> tuple[date, date]:
    span = Schedule.current().aggregate(first=Min("starts_on"), last=Max("ends_on"))
    return span["first"], span["last"]


def caveat() -> str:
    """What to say beside any count, if the schedules are known to be incomplete."""
    last = Load.done(Load.Kind.CIF).first()
    return NO_FULL_FILE if last and NO_FULL_FILE in last.notes else ""


def trains(places: Iterable[str] = (), links: Iterable[crossings.Pair] = ()) -> QuerySet[Schedule]:
    """The schedules that name any of the TIPLOCs, or cross any of the links in that direction."""
    return _trains(list(places), _crossings(links))


def counts(
    places: Iterable[str] = (), links: Iterable[crossings.Pair] = (), period: Period | None = None
) -> dict[str, int]:
    """Count schedules by operator code, most first. Each counts once.

    With a period, a train counts if it reaches a place, or enters a link, on one of its days.
    """
    places, crossed = list(places), _crossings(links)
    found = _trains(places, crossed)
    if period:
        tally = Counter(_operators_during(found, period, places, crossed))
    else:
        tally = Counter(dict(found.values_list("operator").annotate(trains=Count("*"))))
    ranked = sorted(tally.items(), key=lambda pair: (-pair[1], pair[0]))
    return {code or NO_CODE: number for code, number in ranked}


def suggest(
    route: Route | None,
    places: Iterable[str] = (),
    links: Iterable[crossings.Pair] = (),
    period: Period | None = None,
) -> Suggestion:
    """ZZ stands for every freight operator on the route, or for all of them if none is given."""
    by_code = counts(places, links, period)
    on_route = set(route.operators.all() if route else Organisation.operators())
    operators, answered = [], set()
    for organisation in Organisation.operators():
        code = organisation.code.upper()
        hauls = organisation.kind == Organisation.Kind.FREIGHT or code == FREIGHT
        own = by_code.get(code, 0) if code != FREIGHT else 0
        freight = by_code.get(FREIGHT, 0) if hauls and organisation in on_route else 0
        if own or freight:
            operators.append(Operator(organisation, own, freight))
            answered |= {one for one, number in ((code, own), (FREIGHT, freight)) if number}
    operators.sort(key=lambda one: (-one.trains, -one.freight))
    return Suggestion(operators, {c: n for c, n in by_code.items() if c not in answered})


def find_place(text: str) -> str:
    """As `places.resolve`, but a mistyped place is refused rather than said to have no trains."""
    code = text.strip()
    if Hop.objects.filter(origin=code).exists():
        return code
    code = network_places.resolve(text)
    if network_places.is_listed(code) or Hop.objects.filter(origin=code).exists():
        return code
    raise network_places.unknown(text)


def at_or_between(place: str, to: str) -> tuple[list[str], list[crossings.Pair]]:
    """The places and links to ask about, for one place or two."""
    return ([], [(place, to)]) if to else ([place], [])


def _crossings(links: Iterable[crossings.Pair]) -> dict[int, list[crossings.Crossing]]:
    """Where each path crosses any of the links, by the path's id."""
    found: dict[int, list[crossings.Crossing]] = {}
    for link in set(links):
        for path, each in crossings.crossings(*link).items():
            found.setdefault(path, []).extend(each)
    return found


def _trains(places: list[str], paths: Iterable[int]) -> QuerySet[Schedule]:
    naming = Hop.objects.filter(origin__in=places).values("path")
    return Schedule.current().filter(Q(path__in=naming) | Q(path__in=set(paths)))


def _operators_during(
    found: QuerySet[Schedule],
    period: Period,
    places: list[str],
    crossed: dict[int, list[crossings.Crossing]],
) -> Iterator[str]:
    """Give the operator of each train that is there in the period.

    Times are read only for the few overnight trains whose day depends on them.
    """
    unsure = {}
    for run in calendar.running(found, period):
        if run.depends_on_time:
            unsure[run.pk] = run
        else:
            yield run.operator
    for pk, train in Schedule.objects.in_bulk(unsure).items():
        timings = train.timings()
        times = [one.arrives for one in timings if one.place in places]
        times += [timings[one.first].leaves for one in crossed.get(train.path_id or 0, [])]
        if any(map(unsure[pk].in_period_at, times)):
            yield train.operator
