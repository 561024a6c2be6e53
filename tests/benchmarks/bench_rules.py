from rulebook import imports
from rulebook.readers.formats import read_book
from tests.benchmarks.figures import Figure, seconds
from tests.needs import real_data
from tprflow.accounts.models import User
from tprflow.files import store

BOOKS = ("anglia", "kent", "lne", "scotland", "wessex", "western")


def measure():
    files = [real_data(f"rules/{name}.txt").read_bytes() for name in BOOKS]
    books = []
    taken = seconds(lambda: books.extend(map(read_book, files)))
    entries = sum(len(book.entries) for book in books)
    yield Figure(f"Read six rule books, {entries:,} entries", taken, "s", 10)

    actor = User.objects.process("Command line")

    def keep(name, data, book):
        file = store.store(actor, f"{name}.txt", data)
        imports.import_book(actor, file, book, imports.destination(book))

    taken = sum(seconds(keep, *one) for one in zip(BOOKS, files, books, strict=True))
    yield Figure("Store the six books", taken, "s", 30)
