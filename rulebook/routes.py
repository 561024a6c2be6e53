"""Adding routes, and saying who plans and who runs on each."""

from collections.abc import Iterable
from difflib import SequenceMatcher
from itertools import count

from django.db import transaction
from django.db.models import QuerySet
from django.utils.text import slugify

from rulebook.models import Route
from tprflow import wording
from tprflow.accounts.models import Organisation, Role, User
from tprflow.audit.log import record
from tprflow.errors import Refused

_ALIKE = 0.8
_FILLERS = {"and", "the", "route", "region"}


def find(name: str) -> Route | None:
    by_name = Route.objects.filter(name__iexact=name.strip()).first()
    return by_name or Route.objects.filter(slug=slugify(name)).first()


def close_to(name: str) -> list[Route]:
    """Return the routes that a new name may be a slip for, such as Kent & HS1 for Kent."""
    return [one for one in Route.objects.all() if _is_close(_words(name), _words(one.name))]


def suggestion(name: str, close: list[Route]) -> str:
    names = " or ".join(one.name for one in close)
    return f"There is no route called {name}, so it would be added. Did you mean {names}?"


def for_user(user: User) -> list[Route]:
    """Return a planner's or an operator's routes. An operator that has none may use any."""
    if user.is_operator:
        return list(user.organisation.routes.all() or Route.objects.all())
    return list(user.routes.all())


def active_planners() -> QuerySet[User]:
    """A route keeps a deactivated planner on its list, so that reactivating them restores it."""
    return User.objects.filter(role=Role.PLANNER, is_active=True)


def contacts(route: Route) -> list[User]:
    """Return those to e-mail about a route: its planners or, if it has none, the admins."""
    planners = active_planners().filter(routes=route)
    return list(planners or User.objects.filter(role=Role.ADMIN, is_active=True))


def without_a_planner() -> QuerySet[Route]:
    return Route.objects.exclude(planners__in=active_planners())


def unstaffed() -> list[Route]:
    """Return the routes that lack an active planner or an active operator."""
    staffed = Route.objects.filter(
        planners__is_active=True, planners__role=Role.PLANNER, operators__is_active=True
    )
    return list(Route.objects.exclude(pk__in=staffed))


def lock(route: Route) -> None:
    """Lock the route for numbering, importing or publishing. Do so before locking any case."""
    Route.objects.select_for_update(no_key=True).get(pk=route.pk)


@transaction.atomic
def save(
    actor: User,
    route: Route,
    *,
    name: str,
    series: str = "",
    planners: Iterable[User] = (),
    operators: Iterable[Organisation] = (),
) -> Route:
    actor.require_admin("manage routes")
    if not slugify(name) or len(name) > 80:
        raise Refused("A route's name needs letters, and at most 80 characters.", field="name")
    if (other := find(name)) not in (None, route):
        advice = " If they are one route, merge this one into it." if route.pk else ""
        raise Refused(f"There is already a route called {other}.{advice}", field="name")
    renamed = f"Renamed {route.name}. " if route.pk and route.name != name else ""
    series = series.upper() or route.series or _free_series(name)
    if not (series.isascii() and series.isalnum()):
        raise Refused("A series has only letters and digits.", field="series")
    if Route.objects.filter(series=series).exclude(pk=route.pk).exists():
        raise Refused(f"Another route numbers its proposals {series}.", field="series")
    route.name, route.series, route.slug = name, series, route.slug or slugify(name)
    route.save_as(actor)
    route.planners.set(planners)
    route.operators.set(operators)
    record(
        actor,
        "route.saved",
        route,
        f"{renamed}Saved {name}. Planners: {wording.listing(route.planners.all()) or 'none'}. "
        f"Operators: {wording.listing(route.operators.all()) or 'none'}.",
    )
    return route


def _words(name: str) -> list[str]:
    return [word for word in slugify(name).split("-") if word and word not in _FILLERS]


def _is_close(one: list[str], other: list[str]) -> bool:
    """Whether the shorter name is the longer one's initials, or some of its words."""
    short, long = sorted((one, other), key=len)
    if "".join(short) in ("".join(long), "".join(word[0] for word in long)):
        return bool(short)
    return bool(short) and all(any(_is_alike(word, known) for known in long) for word in short)


def _is_alike(word: str, other: str) -> bool:
    """Allow for a typing slip. The first letters must agree, as Eastern is not Western."""
    return word[0] == other[0] and (
        sorted(word) == sorted(other) or SequenceMatcher(None, word, other).ratio() >= _ALIKE
    )


def _free_series(name: str) -> str:
    stem = slugify(name).replace("-", "").replace("_", "")[:3].upper()
    taken = set(Route.objects.values_list("series", flat=True))
    candidates = (stem if number == 1 else f"{stem}{number}" for number in count(1))
    return next(series for series in candidates if series not in taken)
