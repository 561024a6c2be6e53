"""The demo's organisations, accounts and routes. Accounts are named by role."""

from dataclasses import dataclass

from django.contrib.auth.hashers import make_password
from django.utils.text import slugify

from consultation.demo import book
from consultation.publishing.services import save_letterhead
from rulebook import imports, routes
from rulebook.models import Edition, Route
from rulebook.readers.book import Book, Header
from tprflow import clock
from tprflow.accounts.models import Organisation, Role, User
from tprflow.console import organisations, people
from tprflow.files import store

PASSWORD = "tprflow-demo"

_OPERATORS = [
    ("CrossCountry", "XC", "passenger", ["Anglia", "Wessex", "Scotland"]),
    ("Freightliner", "", "freight", ["Anglia", "Wessex", "Scotland"]),
    ("GB Railfreight", "", "freight", ["Anglia", "Scotland"]),
    ("Great Western Railway", "GW", "passenger", ["Wessex"]),
    ("Greater Anglia", "LE", "passenger", ["Anglia"]),
    ("ScotRail", "SR", "passenger", ["Scotland"]),
    ("South Western Railway", "SW", "passenger", ["Wessex"]),
]


@dataclass(frozen=True)
class Cast:
    admin: User
    planner: User
    second_planner: User
    operators: dict[str, User]
    route: Route


def assemble(book_year: int) -> Cast:
    loader, manager = User.objects.process("Demo loader"), Organisation.infrastructure_manager()
    hashed = make_password(PASSWORD)  # once: hashing is slow on purpose

    def account(name: str, role: str, organisation: Organisation, mailbox: str) -> User:
        email = f"{slugify(mailbox)}@example.org"
        person = people.invite(loader, name=name, email=email, role=role, organisation=organisation)
        person.password = hashed
        person.save_as(loader)
        return person

    admin = account("Admin", Role.ADMIN, manager, "admin")
    planners = [
        account(name, Role.PLANNER, manager, name) for name in ("Planner", "Second planner")
    ]
    operators = {}
    for name, code, kind, _ in _OPERATORS:
        organisation = organisations.save(admin, Organisation(), name=name, kind=kind, code=code)
        operators[name] = account(f"{name} operator", Role.OPERATOR, organisation, name)
    for route in ("Anglia", "Scotland", "Wessex"):
        running = [operators[name].organisation for name, _, _, on in _OPERATORS if route in on]
        routes.save(admin, Route(), name=route, planners=planners, operators=running)
    save_letterhead(
        admin,
        issuer="Capacity Planning (demo)",
        address="An illustration only\nNot issued by any railway body",
        contact="planning@example.org",
    )
    return Cast(admin, planners[0], planners[1], operators, _import_book(admin, book_year).route)


def _import_book(admin: User, year: int) -> Edition:
    entries = book.entries()
    text = "\n".join("\t".join([one.location, *one.cells]) for one in entries)
    file = store.store(admin, "anglia-illustration.txt", text.encode())
    to = imports.Destination("Anglia", year, "4.0")
    return imports.import_book(admin, file, Book(Header(dated=clock.today()), entries), to)[0]
