"""The entries of the books. The API calls each one a rule."""

from typing import Self

from django.db.models import OuterRef, QuerySet, Subquery
from ninja import Query, Router

from consultation.api.lookups import addressed, edition
from consultation.api.pagination import Page, Paging, paged
from consultation.api.values import Line, Out
from consultation.publishing.models import Amendment
from rulebook import editions
from rulebook.content import Content, Kind
from rulebook.models import Entry, Placement
from tprflow.web.request import Request

router = Router()


class WordingOut(Out):
    """A table row, footnote or paragraph. What is not known is empty."""

    kind: Kind
    section: str
    section_title: str
    line_of_route: str
    line_name: str
    location: str
    table: str
    columns: list[str]
    """The table's headings, if it has any."""
    cells: list[str]
    """As printed. A paragraph has one cell. A footnote has its mark and its text."""
    value_s: int | None
    """The planning value, if it has one."""

    @classmethod
    def of(cls, content: Content | None) -> Self | None:
        return cls.read(content, value_s=content.seconds) if content else None


class RuleOut(Out):
    id: int
    """The same in every edition."""
    edition: int
    wording: WordingOut
    proposal: int | None
    """The proposal that changed it in this edition, if one did."""


class RuleFilter(Paging):
    words: Line = ""
    """All of these, in any order."""
    kind: Kind | None = None
    section: Line | None = None
    line_of_route: Line | None = None
    location: Line | None = None


@router.get(
    "/editions/{int:id}/rules", response=Page.of(RuleOut), summary="List an edition's rules"
)
def list_rules(request: Request, id: int, asked: Query[RuleFilter]) -> Page:
    """In the order of the book."""
    filters = asked.filters(
        kind="version__kind",
        section="version__section",
        line_of_route="version__line_of_route__iexact",
        location="version__location__iexact",
    )
    rows = edition(id).placements.filter(**filters)
    for word in editions.fold(asked.words).split():
        rows = rows.filter(version__words__contains=word)
    return _listed(request, asked, rows)


@router.get("/rules/{int:id}/history", response=Page.of(RuleOut), summary="List a rule's history")
def list_rule_history(request: Request, id: int, asked: Query[Paging]) -> Page:
    """The rule in each edition that holds it, oldest first."""
    rows = addressed(Entry.objects.all(), "rule", pk=id).placements
    order = ("edition__timetable__year", "edition__major", "edition__minor", "edition")
    return _listed(request, asked, rows.order_by(*order))


def _listed(request: Request, asked: Paging, placements: QuerySet[Placement]) -> Page:
    causes = Amendment.objects.filter(edition=OuterRef("edition"), entry=OuterRef("entry"))
    cause = Subquery(causes.reverse().values("change__revision__proposal")[:1])
    return paged(
        request,
        asked,
        placements.select_related("version").annotate(proposal=cause),
        lambda one: RuleOut.read(
            one, id=one.entry_id, edition=one.edition_id, wording=WordingOut.of(one.version.content)
        ),
    )
