"""Reading editions, importing a rule book as a baseline, and publishing the next edition."""

from datetime import date
from functools import partial
from io import BytesIO
from typing import Annotated, Literal, Self

from django.http import FileResponse
from ninja import Query, Router
from pydantic import Field

from consultation.api import lookups
from consultation.api.errors import renaming
from consultation.api.pagination import Page, Paging, paged
from consultation.api.resources.files import answers_with
from consultation.api.resources.rules import WordingOut
from consultation.api.values import (
    ONE_LINE,
    Day,
    FileOut,
    Flag,
    Id,
    Ids,
    In,
    Instant,
    Line,
    Out,
    RouteSlug,
    Text,
    TimetableKey,
)
from consultation.cases.dates import in_force
from consultation.publishing import commentary, corrections
from consultation.publishing.commentary import Length
from consultation.publishing.models import Amendment
from consultation.publishing.services import AmendedEdition, publish
from proposals.models import Proposal
from rulebook import imports
from rulebook.models import Edition, Route
from rulebook.readers.book import Book
from rulebook.review import uploads
from rulebook.review.models import Reading
from tprflow.errors import Refused, Stale
from tprflow.web.request import Request

router = Router()


class EditionOut(Out):
    id: int
    route: RouteSlug
    timetable: TimetableKey
    version: str
    title: str
    kind: str
    """`baseline` if it was imported. Otherwise `draft`, `final` or `amended`."""
    based_on: int | None
    published_on: date | None
    in_force_on: date | None
    """As last corrected, if it has been. Null for Draft Rules, which are never in force."""

    @classmethod
    def of(cls, edition: Edition, starts: dict[Edition, date] | None = None) -> Self:
        """A list works out the `starts` of all its rows at once."""
        since = in_force.start(edition) if starts is None else starts.get(edition)
        return cls.read(edition, based_on=edition.based_on_id, in_force_on=since)


class AmendmentOut(Out):
    proposal: int
    change: int
    rule: int | None
    """Null for a sectional running time, which stands outside the book."""
    old: WordingOut | None
    new: WordingOut | None

    @classmethod
    def of(cls, amendment: Amendment) -> Self:
        return cls(
            proposal=amendment.change.revision.proposal_id,
            change=amendment.change.number,
            rule=amendment.entry_id,
            old=WordingOut.of(amendment.old),
            new=WordingOut.of(amendment.new),
        )


class CorrectionOut(Out):
    was: date
    in_force_on: date
    reason: str
    corrected_at: Instant


class CorrectionIn(In):
    in_force_on: Day
    """Within the timetable, not before publication, and in order with the other versions."""
    reason: Text


class EditionFilter(Paging):
    route: RouteSlug | None = None
    timetable: TimetableKey | None = None
    in_force_on: Day | None = None
    """Only the edition of each route that is in force on this day."""


class EditionIn(In):
    based_on: Id
    """The latest edition of the route and timetable."""
    proposals: Ids
    in_force_on: Day
    """Within the timetable, and not before today or before `based_on` comes into force."""
    commentary_form: Literal["short", "long", "summary"] = "short"
    """Whether the commentary lists the sections that have not changed too."""


@router.get("/editions", response=Page.of(EditionOut), summary="List editions")
def list_editions(request: Request, asked: Query[EditionFilter]) -> Page:
    """In the order of their years and versions."""
    rows = Edition.objects.filter(
        lookups.in_timetable(asked.timetable), **asked.filters(route="route__slug")
    ).order_by("timetable__year", "major", "minor", "pk")
    if day := asked.in_force_on:
        books = (in_force.on_date(route, day).edition for route in Route.objects.all())
        rows = rows.filter(pk__in=[one.pk for one in books if one])
    listed = list(rows.select_related("route", "timetable"))
    return paged(request, asked, listed, partial(EditionOut.of, starts=in_force.starts(listed)))


@router.post("/editions", response={201: EditionOut}, summary="Publish an amended edition")
def publish_edition(request: Request, body: EditionIn) -> EditionOut:
    """For an admin. It e-mails the route's operators, and cannot be undone."""
    [base] = lookups.each(Edition.objects.all(), [body.based_on], "an edition", "based_on")
    submitted = Proposal.objects.visible_to(request.user).exclude(case=None)
    chosen = lookups.each(submitted, body.proposals, "a submitted proposal", "proposals")
    order = AmendedEdition(
        base, [one.case for one in chosen], body.in_force_on, Length(body.commentary_form)
    )
    with renaming({"cases": "proposals"}):
        return EditionOut.of(publish(request.user, order))


@router.get("/editions/{int:id}", response=EditionOut, summary="Read an edition")
def read_edition(request: Request, id: int) -> EditionOut:
    return EditionOut.of(lookups.edition(id))


@router.get(
    "/editions/{int:id}/amendments",
    response=Page.of(AmendmentOut),
    summary="List what an edition changed",
)
def list_amendments(request: Request, id: int, asked: Query[Paging]) -> Page:
    rows = lookups.edition(id).amendments.select_related("change__revision")
    return paged(request, asked, rows, AmendmentOut.of)


@router.get(
    "/editions/{int:id}/corrections",
    response=Page.of(CorrectionOut),
    summary="List the corrections of an edition's date",
)
def list_corrections(request: Request, id: int, asked: Query[Paging]) -> Page:
    return paged(request, asked, lookups.edition(id).corrections.all(), CorrectionOut.read)


@router.post(
    "/editions/{int:id}/corrections",
    response={201: CorrectionOut},
    summary="Correct the date from which an edition is in force",
)
def correct_date(request: Request, id: int, body: CorrectionIn) -> CorrectionOut:
    """For an admin. It e-mails the route's operators. The commentary stays as it was issued."""
    made = corrections.correct(request.user, lookups.edition(id), **body.model_dump())
    return CorrectionOut.read(made)


@router.get(
    "/editions/{int:id}/commentary",
    summary="Download an edition's commentary",
    openapi_extra=answers_with("application/pdf"),
)
def download_commentary(request: Request, id: int) -> FileResponse:
    edition = lookups.edition(id)
    content = BytesIO(commentary.commentary_pdf(edition))
    return FileResponse(content, as_attachment=True, filename=commentary.commentary_name(edition))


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
    """Take the file exactly as it is, and remove whatever it lacks."""


class FinishIn(BaselineIn):
    confirmed: Flag = False
    """Go ahead although the preview has warnings. Without it, such an import is refused."""


class PreviewOut(Out):
    summary: str
    compared_with: int | None
    """The edition that the counts are measured against."""
    added: int
    changed: int
    removed: int
    published_changes_kept: int
    published_changes_undone: int
    warnings: list[str]
    """If there are any, finishing the import needs `confirmed`."""

    @classmethod
    def of(cls, plan: imports.Plan) -> Self:
        return cls(
            summary=plan.forecast,
            compared_with=plan.compared_with.pk if plan.compared_with else None,
            added=len(plan.added),
            changed=len(plan.changed),
            removed=len(plan.removed),
            published_changes_kept=plan.kept,
            published_changes_undone=len(plan.undone),
            warnings=plan.warnings,
        )


@router.post("/imports", response={201: ImportOut}, summary="Start to import a rule book")
def start_import(request: Request, body: ImportIn) -> ImportOut:
    """For an admin. A large file is read in the background. No book changes yet."""
    [file] = lookups.files(request.user, [body.file], "file")
    return ImportOut.of(uploads.start(request.user, file))


@router.get("/imports/{int:id}", response=ImportOut, summary="See what has been read")
def read_import(request: Request, id: int) -> ImportOut:
    return ImportOut.of(_reading(request, id))


@router.post("/imports/{int:id}/preview", response=PreviewOut, summary="Preview an import")
def preview_import(request: Request, id: int, body: BaselineIn) -> PreviewOut:
    """Says what finishing the import would add, change and remove. No book changes."""
    request.user.require_admin("import a rule book")
    book = _book(_reading(request, id))
    to = imports.destination(book, body.route_name, body.year, body.version)
    return PreviewOut.of(imports.plan(book, to, replacing=body.replacing))


@router.post("/imports/{int:id}/finish", response=EditionOut, summary="Finish an import")
def finish_import(request: Request, id: int, body: FinishIn) -> EditionOut:
    """What was read becomes a baseline edition. Preview it first."""
    reading = _reading(request, id)
    book = _book(reading)
    to = imports.destination(book, body.route_name, body.year, body.version)
    with renaming({"name": "route_name"}):
        edition, _ = imports.import_book(
            request.user, reading.file, book, to, replacing=body.replacing, confirmed=body.confirmed
        )
    return EditionOut.of(edition)


def _book(reading: Reading) -> Book:
    if book := uploads.book_of(reading):
        return book
    raise Refused(reading.failure) if reading.failure else Stale("It is still being read.")


def _reading(request: Request, pk: int) -> Reading:
    return lookups.addressed(Reading.objects.filter(file__stored_by=request.user), "import", pk=pk)
