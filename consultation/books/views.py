"""An edition's files, and two editions side by side."""

from typing import Any

from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render

from consultation.books import comparison, forms, services
from rulebook import editions
from rulebook.views.books import edition_or_404
from tprflow.web.forms import Done, act_once
from tprflow.web.request import Request, download, page_of


def files(request: Request, route: str, year: int, version: str) -> HttpResponse:
    edition = edition_or_404(route, year, version)

    def order() -> Done:
        services.order_printing(edition)
        return Done(request.path)

    if request.method == "POST":
        return act_once(request, order)
    printings = [
        services.current_printing(edition, kind) for kind in services.printing_kinds(edition)
    ]
    context = {
        "heading": f"Files of {edition}",
        "back": edition.get_absolute_url(),
        "edition": edition,
        "previous": comparison.previous(edition),
        "printings": printings,
        "can_order": any(not (one.file or one.is_under_way) for one in printings),
    }
    return render(request, "consultation/books/files.html", context)


def file(request: Request, route: str, year: int, version: str, kind: str) -> HttpResponseBase:
    edition = edition_or_404(route, year, version)
    if kind not in services.printing_kinds(edition):
        raise Http404
    stored = services.current_printing(edition, kind).file
    return download(stored) if stored else redirect("books:files", *edition.address)


def compare(request: Request, route: str, year: int, version: str) -> HttpResponse:
    """Compare two editions. At first they are the one in the address and the one before it."""
    edition = edition_or_404(route, year, version)
    known = list(editions.for_route(edition.route))
    previous = comparison.previous(edition)
    old, new = (previous, edition) if previous else (edition, known[-1])
    form = forms.PairForm(
        known, {"old": forms.key(old), "new": forms.key(new)} | request.GET.dict()
    )
    context: dict[str, Any] = {
        "heading": f"Compare editions of the {edition.route} rules",
        "back": edition.get_absolute_url(),
        "form": form if len(known) > 1 else None,
    }
    if form.is_valid():
        old, new = form.pair
        page = page_of(request, comparison.changes(old, new))
        rows = list(zip(page, comparison.causes(old, new, page), strict=True))
        context |= {"old": old, "new": new, "page": page, "rows": rows}
    return render(request, "consultation/books/compare.html", context)
