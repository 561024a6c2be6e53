from dataclasses import replace
from datetime import date

from django.db import transaction
from django.test import Client

from consultation.search import index
from consultation.search.models import Passage
from rulebook import editions, imports
from rulebook.models import Edition, Placement
from rulebook.readers.formats import read_book
from tests.benchmarks.bench_rules import BOOKS
from tests.benchmarks.figures import Figure, seconds
from tests.needs import real_data
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import record
from tprflow.files import store

EDITIONS = 4
SEARCHES = {
    "a place": ("Clapham Junction", ">Clapham Junction</a>"),
    "a line of route": ("EA1560", "Rules ("),
    "words": ("freight headway following", "Rules ("),
    "a word in thousands of rules": ("junction", "More than 1,000 match"),
}


def measure():
    actor = User.objects.process("Command line")
    for name in BOOKS:
        data = real_data(f"rules/{name}.txt").read_bytes()
        book, file = read_book(data), store.store(actor, f"{name}.txt", data)
        edition = imports.import_book(actor, file, book, imports.destination(book))[0]
        for _ in range(EDITIONS - 1):
            edition = amend(actor, edition)
    taken = seconds(index.catch_up)
    sizes = f"{Passage.objects.count():,} of {Placement.objects.count():,} entries"
    yield Figure(f"Index six books in {EDITIONS} editions, {sizes}", taken, "s", 30)
    amend(actor, edition)
    yield Figure("Index one more edition", seconds(index.catch_up), "s", 1)

    operator = Organisation.objects.create(name="Metro", kind="passenger")
    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.create(role="operator", organisation=operator))
    for what, (typed, shows) in SEARCHES.items():
        assert shows in client.get("/search/", {"q": typed}).text
        taken = seconds(client.get, "/search/", {"q": typed})
        yield Figure(f"Search page, for {what}", taken * 1000, "ms", 100)


@transaction.atomic
def amend(actor, base):
    edits = [
        editions.Edit(one.entry_id, replace(one.content, cells=(*one.cells, "amended")))
        for one in editions.versions_in(base)[:50]
    ]
    edition = editions.next_after(base, Edition.Kind.AMENDED, base.timetable, date.max)
    editions.issue(edition, edits)
    record(actor, "edition.published", edition, "Published.")
    return edition
