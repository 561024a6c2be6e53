"""Reading the books."""

from django.db.models import Prefetch
from django.http import Http404, HttpResponse
from django.shortcuts import render

from rulebook import editions, imports, sections
from rulebook.models import Edition, Route
from rulebook.review.services import correctable, counts
from tprflow.web.request import Request, number_in, page_of

ROUTES_A_PAGE = 15


def edition_or_404(route: str, year: int, version: str) -> Edition:
    if found := editions.find(route, year, version):
        return found
    raise Http404


def route_list(request: Request) -> HttpResponse:
    newest_first = Edition.objects.select_related("timetable").reverse()
    listed = Route.objects.prefetch_related(Prefetch("editions", newest_first))
    routes = page_of(request, listed, ROUTES_A_PAGE)
    to_check = correctable() if request.user.is_admin else {}
    context = {"heading": "Rule books", "routes": routes, "to_check": to_check}
    return render(request, "rulebook/routes.html", context)


def edition(request: Request, route: str, year: int, version: str) -> HttpResponse:
    book = edition_or_404(route, year, version)
    words, section, line, location = (
        request.GET.get(name, "").replace("\0", "") for name in ("q", "section", "line", "location")
    )
    entry_id = number_in(request, "entry")
    spans = sections.pages(
        book, words=words, section=section, line=line, location=location, entry_id=entry_id
    )
    page = page_of(request, spans, 1)
    latest = editions.latest(book.route, book.timetable)
    context = {
        "heading": f"{book.route} Timetable Planning Rules {book.timetable.year}",
        "edition": book,
        "latest": latest,
        "can_correct": request.user.is_admin and not imports.why_frozen(book),
        "doubts": counts(book),
        "lines": sections.lines(book, section) if section else [],
        "line": line,
        "sections": sections.sections(book),
        "places": sections.printed(book, page[0]),
        "page": page,
        "words": words,
        "section": section,
        "is_filtered": words or section or line or location or entry_id,
    }
    return render(request, "rulebook/edition.html", context)


def places(request: Request, route: str, year: int, version: str) -> HttpResponse:
    book = edition_or_404(route, year, version)
    context = {
        "heading": "Lines of route and locations",
        "caption": book,
        "back": book.get_absolute_url(),
        "lines": sections.lines(book),
    }
    return render(request, "rulebook/lines.html", context)
