"""Timing each page at both sizes, turn and turn about, so that the ratio is from one moment."""

import time
from dataclasses import dataclass, field

import time_machine
from django.db import connection, connections
from django.test import Client

from consultation.api import tokens
from tests.benchmarks.figures import Figure, p95
from tests.benchmarks.national import addresses, building
from tests.benchmarks.national.stories import NOW

SAMPLES = 20
FEWEST_SAMPLES = 5  # once a page has had its share of the run, and then p95 is the slowest
SHARE = 1.5  # seconds
STOCK = addresses.Page("Django admin", "/stock/proposals/proposal/", "field-number")


@dataclass
class Visits:
    times: list[float] = field(default_factory=list)
    queries: int = 0

    @property
    def ms(self):
        return p95(self.times) * 1000


class Installation:
    """One database, with someone of each role signed in to it."""

    def __init__(self, name):
        self.connection = connections["default"] = connection.copy()
        self.connection.settings_dict["NAME"] = name
        self.clients = {role: _signed_in(one) for role, one in addresses.people().items()}

    def visit(self, page, role):
        connections["default"] = self.connection
        client, headers = self.clients[role]
        started = time.perf_counter()
        response = client.get(page.address, headers=headers if "/api/" in page.address else {})
        taken = time.perf_counter() - started
        assert response.status_code == 200, (page, role, response.status_code)
        assert page.shows.lower() in response.text.lower(), (page, role)
        return taken

    def queries(self, page, role):
        made = []

        def counting(execute, *query):
            made.append(query)
            return execute(*query)

        self.visit(page, role)  # the first visit compiles templates, and notes a token's use
        with self.connection.execute_wrapper(counting):
            self.visit(page, role)
        return len(made)


def measure():
    usual = connections["default"]
    with time_machine.travel(NOW, tick=False):
        national, tenfold = Installation(building.NATIONAL), Installation(building.TENFOLD)
        pages, growing = addresses.pages(), []
        for page in pages:
            each = {role: _sample(role, (national, page), (tenfold, page)) for role in page.roles}
            yield from _figures(page, each)
            if any(large.queries > small.queries for small, large in each.values()):
                growing.append(page.name)
        what = f"Pages, of {len(pages)}, that make more queries at ten times the size"
        yield Figure(what, len(growing), "", 0, baseline="; ".join(growing))
        listing = next(one for one in pages if one.name == "Proposals")
        ours, stock = _sample("planner", (national, listing), (national, STOCK))
    baseline = f"{ours.ms:.0f} ms against Django admin's {stock.ms:.0f} ms"
    yield Figure("Proposals, against a stock list", ours.ms / stock.ms, "×", 1, baseline=baseline)
    for one in (national, tenfold):
        one.connection.close()
    connections["default"] = usual


def _signed_in(person):
    client = Client(SERVER_NAME="localhost")
    client.force_login(person)
    secret = tokens.make(person, name=f"Benchmark {time.monotonic()}", is_read_only=True)
    return client, {"Authorization": f"Bearer {secret}"}


def _sample(role, *visited):
    found = [Visits(queries=where.queries(page, role)) for where, page in visited]
    for _ in range(SAMPLES):
        for (where, page), visits in zip(visited, found, strict=True):
            if len(visits.times) < FEWEST_SAMPLES or sum(visits.times) < SHARE:
                visits.times.append(where.visit(page, role))
    return found


def _figures(page, each):
    """The worst of the roles, for each target."""
    role = max(each, key=lambda role: each[role][0].ms)
    small = each[role][0]
    yield Figure(f"{page.name} ({role}, {small.queries} queries)", small.ms, "ms", 100)
    role = max(each, key=lambda role: each[role][1].ms / each[role][0].ms)
    small, large = each[role]
    baseline = f"{large.ms:.0f} ms against {small.ms:.0f} ms"
    yield Figure(
        f"  at ten times the size ({role})", large.ms / small.ms, "×", 1.5, False, baseline
    )
