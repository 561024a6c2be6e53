"""The demo's organisations, accounts and routes. Accounts are named by role."""

from datetime import date

from django.contrib.auth.hashers import make_password
from django.utils.text import slugify

from consultation.cycles import dates
from consultation.demo import book
from consultation.demo.story import Demo
from consultation.publishing.services import save_letterhead
from rulebook import imports, routes
from rulebook.models import Route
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


def assemble(book_year: int, change_date: date, today: date) -> Demo:
    """Create the accounts and routes, an Anglia book, and the first timetable."""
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
    entries = book.entries()
    text = "\n".join("\t".join([one.location, *one.cells]) for one in entries)
    file = store.store(admin, "anglia-illustration.txt", text.encode())
    to = imports.Destination("Anglia", book_year, "4.0")
    edition, _ = imports.import_book(admin, file, Book(Header(dated=clock.today()), entries), to)
    timetable = dates.plan(admin, change_date).timetable
    return Demo(admin, planners[0], planners[1], operators, edition.route, timetable, today)
