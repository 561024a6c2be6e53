"""Which pages are checked, and the proof that no type of page is left out.

The permission table has every address in the URL list. What no address shows by being opened is
added here, and a template that none of these pages has drawn is a fault.
"""

import re
from itertools import count
from pathlib import Path
from types import SimpleNamespace

from django.conf import settings
from django.test import Client, override_settings

from consultation.cases.models import Position
from proposals.calculations import SignedInputs
from rulebook.review import uploads
from tests.accessibility import mishaps
from tests.accessibility.gathering import Gathering
from tests.forms import send
from tests.permissions import table
from tests.permissions.scene import Scene
from tests.proposals.test_calculator_pages import EXAMPLES
from tests.tprflow.signin import people
from tprflow import demo_settings

TEMPLATES = Path(settings.TEMPLATES[0]["DIRS"][0])

# The same addresses in other states, and as the other roles see them.
VARIANTS = {
    "planner": [
        "/rules/entries/{rule}/",
        "/rules/{book_at}/?q=nowhere",
        "/proposals/new/{book}/",
        "/proposals/new/{book}/?do=srt",
        "/proposals/{in_cycle}/",
        "/calculators/srt/propose/?calculation={run}",
        "/calculators/junction_margin/propose/?calculation={junction_margin}&book={book}",
        "/calculators/headway/?calculation={headway}",
        "/calculators/junction_margin/?calculation={junction_margin}",
        "/calculators/turnround/?calculation={turnround}",
    ],
    "operator": ["/", "/accounts/", "/proposals/{consulting}/", "/cycles/revisions/{finalised}/"],
    "admin": ["/", "/publish/{book}/", "/rules/import/{being_read}/", "/network/bplan/"],
    "stranger": ["/accounts/password/set/x/y/"],
}


def gather(world):
    numbers = count(1)  # so that no two things that people typed have the same name
    found = Gathering(Scene(world, say=lambda text: f"{text} {next(numbers)}"))
    for address, person in table.pages(found.scene):
        found.visit(address, person)
    for more in (_variants, _results, _demo, _signing_in, _errors):
        more(found)
    return found


def _variants(found):
    scene, world = found.scene, found.scene.world
    objection = Position.objects.get(change=scene.names["drafted"])
    scene.name(
        in_cycle=objection.change.revision.proposal,
        being_read=uploads.start(world.admin, world.file(world.admin, "book.pdf", b"%PDF-1.7")),
        **{slug: SignedInputs(slug, inputs) for slug, inputs in EXAMPLES.items()},
    )
    for role, addresses in VARIANTS.items():
        for address in addresses:
            found.visit(address, scene.people[role])


def _results(found):
    """Pages that only a form leads to."""
    client, names = found.client(found.scene.world.metro), found.scene.names
    found.keep("a new token", send(client, "/accounts/tokens/new/", name="Another script"))
    found.keep("a new calendar address", client.post("/calendar/new/", follow=True))
    found.keep("a message", client.post("/digest/start/", follow=True))
    admin = found.client(found.scene.world.admin)
    for kind, row in {
        "operators": "Coast",
        "people": "Relief, relief@example.org, Freight",
    }.items():
        found.add(f"a list of {kind}", send(admin, f"/manage/lists/{kind}/", pasted=row))
    nameless = found.scene.world.file(found.scene.world.admin, "list.csv", b"Code,Kind\nCO,TOC")
    found.keep("a list with no names", admin.get(f"/manage/lists/operators/?list={nameless.pk}"))
    rows = "From,To,Timing load,At start,At end,Technical\nASHBY,BROOK,158,stop,pass,{}"
    for technical in ("290", "soon"):
        address = f"/proposals/new/{names['book']}/running-times/"
        found.keep(
            f"a sheet with {technical}", send(client, address, pasted=rows.format(technical))
        )


def _demo(found):
    its_own = ("ROOT_URLCONF", "TEMPLATES")
    with override_settings(**{name: getattr(demo_settings, name) for name in its_own}):
        found.visit("/demo/accounts/", None)
        found.visit("/demo/outbox/", found.scene.world.metro)


def _signing_in(found):
    world = found.scene.world
    provider = SimpleNamespace(key="metro", name="Metro")
    with override_settings(IDENTITY_PROVIDERS={provider.key: provider}):
        found.keep("signing in with a provider", Client().get(people.LOGIN))
    person, browser = people.with_password(world.intercity), Client()
    people.sign_in(browser, person.email)
    key = people.key_on(browser.get(people.SET_UP))
    found.keep("recovery codes", send(browser, people.SET_UP, code=people.code_for(key)))
    for address in ("/accounts/", f"{people.SET_UP}off/", f"{people.SET_UP}recovery-codes/new/"):
        found.add(f"{address} with an app", browser.get(address))
    found.add("the second step", people.sign_in(Client(), person.email))


def _errors(found):
    for status in mishaps.STATUSES:
        found.keep(f"error {status}", mishaps.page_for(status, found.scene.world))


def unchecked(drawn):
    """The templates that are for the screen and are not among those drawn."""
    sources = {
        str(path.relative_to(TEMPLATES)): path.read_text() for path in TEMPLATES.rglob("*.html")
    }
    # A PDF has its styles inline, which no page may have.
    on_paper = [name for name, text in sources.items() if re.search("<style|/paper.html", text)]
    for name in on_paper:
        on_paper += set(re.findall(r'include "(.+?)"', sources[name])) - set(on_paper)
    missed = sources.keys() - drawn - set(on_paper)
    return [f"{name} is on no page in tests/accessibility/pages.py" for name in sorted(missed)]
