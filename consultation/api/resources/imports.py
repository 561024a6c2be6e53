"""Reading an uploaded rule book, then making a baseline of it."""

from typing import Annotated, Literal, Self

from ninja import Router
from pydantic import Field

from consultation.api import lookups
from consultation.api.errors import renaming
from consultation.api.resources.editions import EditionOut
from consultation.api.values import ONE_LINE, FileOut, Flag, Id, In, Line, Out
from rulebook import imports
from rulebook.review import uploads
from rulebook.review.models import Reading
from tprflow.errors import Refused, Stale
from tprflow.web.request import Request

router = Router()


class HeaderOut(Out):
    """What the file's running header says."""

    route_name: str | None
    year: int | None
    version: str | None


class ImportOut(Out):
    id: int
    file: FileOut
    state: Literal["reading", "read", "failed"]
    failure: str
    header: HeaderOut | None
    rules: int | None
    """How many were read."""
    doubts: int | None
    """How many of those a person should check, on the edition's review page."""

    @classmethod
    def of(cls, reading: Reading) -> Self:
        book = uploads.book_of(reading)
        if book is None:
            state = "failed" if reading.failure else "reading"
            return cls.read(reading, state=state, header=None, rules=None, doubts=None)
        header = HeaderOut.read(book.header, route_name=book.header.route)
        counts = {"rules": len(book.entries), "doubts": len(book.doubts)}
        return cls.read(reading, state="read", header=header, **counts)


class ImportIn(In):
    file: Id


class BaselineIn(In):
    """What is left out is taken from the running header."""

    route_name: Annotated[str, Field(max_length=80), ONE_LINE] | None = None
    """A route that is not known is added."""
    year: Annotated[int, Field(strict=True)] | None = None
    version: Line | None = None
    replacing: Flag = False
    """If this version is already here, replace it instead of adding to it."""


@router.post("/imports", response={201: ImportOut}, summary="Start to import a rule book")
def start_import(request: Request, body: ImportIn) -> ImportOut:
    """For an admin. A large file is read in the background. No book changes yet."""
    [file] = lookups.files(request.user, [body.file], "file")
    return ImportOut.of(uploads.start(request.user, file))


@router.get("/imports/{int:id}", response=ImportOut, summary="See what has been read")
def read_import(request: Request, id: int) -> ImportOut:
    return ImportOut.of(_reading(request, id))


@router.post("/imports/{int:id}/finish", response=EditionOut, summary="Finish an import")
def finish_import(request: Request, id: int, body: BaselineIn) -> EditionOut:
    """What was read becomes a baseline edition."""
    reading = _reading(request, id)
    book = uploads.book_of(reading)
    if book is None:
        raise Refused(reading.failure) if reading.failure else Stale("It is still being read.")
    to = imports.destination(book, body.route_name, body.year, body.version)
    with renaming({"name": "route_name"}):
        made = imports.import_book(request.user, reading.file, book, to, replacing=body.replacing)
    return EditionOut.of(made[0])


def _reading(request: Request, pk: int) -> Reading:
    return lookups.addressed(Reading.objects.filter(file__stored_by=request.user), "import", pk=pk)
