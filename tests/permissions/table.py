"""Reading table.txt, and the list of routes that it must cover."""

from dataclasses import dataclass
from pathlib import Path

from django.urls import URLResolver, get_resolver

_OPERATORS, _STAFF = {"operator", "rival"}, {"planner", "other_planner", "admin"}
_GROUPS = {
    "nobody": set(),
    "operators": _OPERATORS,
    "staff": _STAFF,
    "members": _OPERATORS | _STAFF,
    "anyone": _OPERATORS | _STAFF | {"stranger"},
}
_GROUPS |= {one: {one} for one in _GROUPS["anyone"]}


@dataclass(frozen=True)
class Row:
    method: str
    address: str
    allowed: frozenset[str]
    notes: frozenset[str]

    def __str__(self):
        return f"{self.method} {self.address}"

    @property
    def is_api(self):
        return self.address.startswith("/api/")

    def url(self, scene):
        return self.address.format_map(scene.names)


def _rows():
    for line in Path(__file__).with_name("table.txt").read_text().splitlines():
        if line and not line.startswith("#"):
            methods, address, *words = line.split()
            notes = frozenset(word for word in words if word.startswith(":"))
            allowed = frozenset(one for word in set(words) - notes for one in _GROUPS[word])
            yield from (Row(method, address, allowed, notes) for method in methods.split(","))


ROWS = list(_rows())


def pages(scene):
    """Each address outside the JSON API that can be opened, with someone who may open it."""
    for row in ROWS:
        is_json = row.is_api and row.address != "/api/v1/docs"
        if row.method == "GET" and row.allowed and not is_json and ":file" not in row.notes:
            name = next(one for one in scene.people if one in row.allowed)
            yield row.url(scene), scene.people[name]


def routes(resolver=None, prefix=""):
    """Every pattern in the URL list, written as `ResolverMatch.route` writes it."""
    for one in (resolver or get_resolver()).url_patterns:
        route = prefix + str(one.pattern).removeprefix("^" if prefix else "")
        yield from routes(one, route) if isinstance(one, URLResolver) else [route]
