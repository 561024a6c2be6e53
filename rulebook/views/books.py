"""Reading the books."""

from django.db.models import Prefetch
from django.http import Http404, HttpResponse
from django.shortcuts import render

from rulebook import browsing, editions
from rulebook.models import Edition, Route
from tprflow.web.request import Request, number_in, page_of


def edition_or_404(route: str, year: int, version: str) -> Edition:
    if found := editions.find(route, year, version):
        return found
    raise Http404


def route_list(request: Request) -> HttpResponse:
    newest_first = Edition.objects.select_related("timetable").reverse()
    routes = Route.objects.prefetch_related(Prefetch("editions", newest_first))
    return render(request, "rulebook/routes.html", {"heading": "Rule books", "routes": routes})


def edition(request: Request, route: str, year: int, version: str) -> HttpResponse:
    book = edition_or_404(route, year, version)
    words, section = request.GET.get("q", ""), request.GET.get("section", "")
    entry_id = number_in(request, "entry")
    spans = browsing.pages(book, words=words, section=section, entry_id=entry_id)
    page = page_of(request, spans, 1)
    latest = editions.current(book.route, book.timetable)
    context = {
        "heading": f"{book.route} Timetable Planning Rules {book.timetable.year}",
        "edition": book,
        "latest": latest,
        "can_propose": book == latest
        and (request.user.is_operator or book.route.is_planned_by(request.user)),
        "sections": browsing.sections(book),
        "places": browsing.printed(book, page[0]),
        "page": page,
        "words": words,
        "section": section,
        "is_filtered": words or section or entry_id,
    }
    return render(request, "rulebook/edition.html", context)
