"""Every list, case and search page, with words that it shows only if it has done its work."""

from dataclasses import dataclass

from django.db.models import Count
from django.urls import reverse

from consultation.cases.models import Case, Cycle
from consultation.forums.models import Meeting
from consultation.publishing.models import Amendment
from rulebook.models import Route
from tests.benchmarks.national.cast import MARK
from tprflow.accounts.models import User

EVERYONE, MANAGERS, ADMIN = ("planner", "operator", "admin"), ("planner", "admin"), ("admin",)
_NUMBER, _PLACE = MARK[:2].upper(), f"Ashbury{MARK}"
_SORTS = ("number", "title", "route", "proposer", "stage", "stage-ends")
_API = "proposals positions decisions appeals tovrs deadlines events editions organisations routes"


@dataclass(frozen=True)
class Page:
    name: str
    address: str
    shows: str
    roles: tuple[str, ...] = EVERYONE


def people():
    """Those of the first route. The operator runs on ten routes."""
    return {role: User.objects.filter(role=role).earliest("pk") for role in EVERYONE}


def pages():
    route = Route.objects.earliest("pk")
    groups = (_lists, _cases, _books, _cycles, _searches, _api)
    return [Page("Your tasks", "/", MARK[:2]), *(one for group in groups for one in group(route))]


def _lists(route):
    at, proposer = reverse("cases:list"), people()["operator"].organisation_id
    yield Page("Proposals", at, _NUMBER)
    for name, query in {
        "last page": "page=100000",
        "by words": "q=whitton+margin",
        "by number": f"q={MARK}-0123",
        "by route": f"route={route.slug}",
        "by proposer": f"proposer={proposer}",
        "by stage": "stage=consulting",
        **{f"sorted by {key}": f"sort={key}" for key in _SORTS},
    }.items():
        yield Page(f"Proposals, {name}", f"{at}?{query}", _NUMBER)
    at = reverse("requests:list")
    yield Page("Requests", at, "TOVR-")
    yield Page("Requests, open ones", f"{at}?show=open", "TOVR-")
    yield Page("Requests, sorted by title", f"{at}?sort=title", "TOVR-")
    yield Page("Forums", reverse("forums:list"), "Cancelled")
    yield Page("Report", reverse("reports:report"), "Operator 11", MANAGERS)
    at = f"{reverse('reports:report')}?route={route.slug}"
    yield Page("Report on a route", at, "Operator 11", MANAGERS)
    yield Page("Outbox", reverse("console:outbox"), "@example.org", ADMIN)
    yield Page("People", reverse("console:people"), "Admin", ADMIN)
    yield Page("Organisations", reverse("console:organisations"), "1 active account", ADMIN)
    yield Page("Routes", reverse("rulebook:manage_routes"), route.name, ADMIN)


def _cases(route):
    answered = Count("rounds__consultees__responses")
    fullest = route.cases.annotate(answered=answered).order_by("answered", "pk")
    changes = fullest.filter(procedure_key="change")
    open_case = changes.filter(stage_key="consulting").last()
    appealed = changes.exclude(decision__appeals=None).last()
    tovr = fullest.exclude(number="").last()
    yield Page("Case in consultation", open_case.get_absolute_url(), "Counter-proposes")
    yield Page("Case appealed and published", appealed.get_absolute_url(), "It stands.")
    yield Page(
        "Case in Draft Rules",
        fullest.filter(stage_key="drafted").last().get_absolute_url(),
        "Agrees",
    )
    yield Page("Case history", appealed.url_for("history"), "deemed to agree")
    yield Page("Response form", open_case.respond_url, "Send the response", ("operator",))
    yield Page("TOVR", tovr.get_absolute_url(), "Agrees")
    yield Page("Forum", Meeting.objects.filter(route=route).last().get_absolute_url(), "Dwell")


def _books(route):
    book = route.editions.get(kind="amended")
    at, entry = book.get_absolute_url(), Amendment.objects.filter(edition=book).first().entry_id
    yield Page("Rule books", reverse("rulebook:routes"), route.name)
    yield Page("Rule book", at, _PLACE)
    yield Page("Rule book, a section", f"{at}?section=5.3&page=9", "Terminating trains")
    yield Page("Rule book, searched", f"{at}?q={_PLACE}+feltham", _PLACE)
    yield Page("Rule book's places", reverse("rulebook:places", args=book.address), _PLACE)
    yield Page("Entry", reverse("publishing:entry", args=[entry]), f"{route.series}-0001")
    draft = route.editions.get(kind="draft")
    yield Page(
        "What Draft Rules changed", reverse("publishing:changes", args=draft.address), _NUMBER
    )
    yield Page("Publish", reverse("publishing:waiting"), route.name, ADMIN)
    yield Page("Prepare an edition", reverse("publishing:prepare", args=[book.pk]), _NUMBER, ADMIN)


def _cycles(route):
    revision = Case.objects.get(route=route, procedure_key="revision")
    yield Page("Cycles", reverse("cycles:timeline"), "2024 Principal")
    yield Page("Cycle", Cycle.objects.get().get_absolute_url(), route.name)
    history = reverse("cycles:history", args=[Cycle.objects.get().pk])
    yield Page("Cycle history", history, "Event log")
    yield Page("A route's revision", revision.get_absolute_url(), _NUMBER)
    yield Page("Board", reverse("cycles:board", args=[revision.pk]), _NUMBER, MANAGERS)
    yield Page("Representations form", revision.respond_url, _NUMBER, ("operator",))


def _searches(route):
    at = reverse("search:results")
    yield Page("Search for a place", f"{at}?q={_PLACE}", "Rules (")
    yield Page("Search for a place and a common word", f"{at}?q={_PLACE}+margins", "Rules (")
    yield Page("Search for a number", f"{at}?q={route.series}-0450", "Proposals (")
    yield Page("Search for words", f"{at}?q=resignalling+protecting+signal", "<mark>resignalling")
    yield Page("Search for a word in most rules", f"{at}?q=junction", "<mark>Junction")
    yield Page("Search for that word in responses", f"{at}?q=junction&kind=response", "Responses")


def _api(route):
    rules = f"editions/{route.editions.get(kind='amended').pk}/rules"
    proposal = route.proposals.earliest("pk").pk
    for name, address in {
        **{one: one for one in _API.split()},
        "rules": rules,
        "a proposal's positions": f"positions?proposal={proposal}",
        "a proposal's events": f"events?subject=proposal:{proposal}",
        "running deadlines": "deadlines?is_running=true",
    }.items():
        yield Page(f"API: {name}", f"/api/v1/{address}", '"items": [{')
