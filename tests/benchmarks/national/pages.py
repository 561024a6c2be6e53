"""Timing each page at both sizes, turn and turn about, so that the ratio is from one moment."""

import math
import time
from dataclasses import dataclass, field
from itertools import product

import time_machine
from django.db import connection, connections
from django.test import Client

from consultation.api import tokens
from tests.benchmarks.figures import Figure, p95
from tests.benchmarks.national import addresses, building
from tests.benchmarks.national.stories import NOW

VISITS = 60  # shared equally between a page's roles
SLOW = 4.0  # seconds. Once a page has taken this long it has no more rounds, after the second
STOCK = addresses.Page("Django admin", "/stock/proposals/proposal/", "field-number")


@dataclass
class Visits:
    times: list[float] = field(default_factory=list)
    queries: dict[str, int] = field(default_factory=dict)  # by role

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
        """How long it took, and how many queries it made."""
        connections["default"] = self.connection
        (client, token), made = self.clients[role], []

        def counting(execute, *query):
            made.append(query)
            return execute(*query)

        with self.connection.execute_wrapper(counting):
            started = time.perf_counter()
            response = client.get(page.address, headers=token if "/api/" in page.address else {})
            taken = time.perf_counter() - started
        assert response.status_code == 200, (page, role, response.status_code)
        assert page.shows.lower() in response.text.lower(), (page, role)
        return taken, len(made)


def measure():
    usual = connections["default"]
    with time_machine.travel(NOW, tick=False):
        national, tenfold = Installation(building.NATIONAL), Installation(building.TENFOLD)
        pages, growing = addresses.pages(), []
        for page in pages:
            small, large = _sample((national, page), (tenfold, page))
            yield Figure(
                f"{page.name} ({max(small.queries.values())} queries)", small.ms, "ms", 100
            )
            baseline = f"{large.ms:.0f} ms against {small.ms:.0f} ms"
            yield Figure(
                "  at ten times the size", large.ms / small.ms, "×", 1.5, baseline=baseline
            )
            if any(large.queries[role] > small.queries[role] for role in page.roles):
                growing.append(page.name)
        what = f"Pages, of {len(pages)}, that make more queries at ten times the size"
        yield Figure(what, len(growing), "", 0, baseline="; ".join(growing))
        listing = next(one for one in pages if one.name == "Proposals")
        ours, stock = _sample((national, listing), (national, STOCK))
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


def _sample(*visited):
    """The first visit is not timed: it compiles templates, and reads the rows into memory."""
    found, roles = [Visits() for _ in visited], visited[0][1].roles
    for round in range(1 + math.ceil(VISITS / len(roles))):
        for role, (visits, (where, page)) in product(roles, zip(found, visited, strict=True)):
            if round < 3 or sum(visits.times) < SLOW:
                taken, visits.queries[role] = where.visit(page, role)
                visits.times += [taken] * (round > 0)
    return found
