"""Uploading a book, previewing what was read, and importing it."""

from collections import Counter
from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from rulebook import forms, imports, layout, routes
from rulebook.models import Edition
from rulebook.readers.book import Book
from rulebook.review import uploads
from rulebook.review.models import Reading
from tprflow.errors import Refused
from tprflow.web.forms import Done, form_page
from tprflow.web.request import Request, admin_only, page_of


@admin_only
def upload(request: Request) -> HttpResponse:
    form = forms.UploadForm(request)

    def accept() -> Done:
        [file] = form.answers["file"]
        return Done(reverse("rulebook:preview", args=[uploads.start(request.user, file).pk]))

    return form_page(
        form,
        accept,
        "rulebook/upload.html",
        heading="Import a rule book",
        intro="You will see what was read before anything is imported.",
        button="Upload and preview",
        back=reverse("rulebook:routes"),
        waiting=uploads.not_imported(request.user),
    )


@admin_only
def preview(request: Request, pk: int) -> HttpResponse:
    reading = get_object_or_404(Reading, pk=pk, file__stored_by=request.user)
    frame: dict[str, Any] = {"caption": reading.file.name, "back": reverse("rulebook:upload")}
    book = uploads.book_of(reading)
    if book is None:
        heading = "The file could not be read" if reading.failure else "Reading the file"
        context = {"heading": heading, "reading": reading, **frame}
        return render(request, "rulebook/reading.html", context)
    chosen = _chosen(request, book)
    plan, obstacle = None, None
    try:
        to = imports.destination(book, chosen["route"], chosen["year"], chosen["version"])
        plan = imports.plan(book, to, replacing=chosen["replacing"])
    except Refused as refusal:
        obstacle = refusal
    form = forms.ImportForm(request, initial=chosen, seen=plan.fingerprint if plan else "")
    if plan:
        form.ask_to_confirm(plan)

    def apply() -> Done:
        if "compare" in request.POST:
            return Done(_address(request, chosen))
        answers = form.answers
        edition, done = imports.import_book(
            request.user,
            reading.file,
            book,
            imports.destination(book, answers["route"], answers["year"], answers["version"]),
            replacing=answers["replacing"],
            confirmed=answers["confirmed"],
            seen=form.was_seen,
        )
        return Done(edition.get_absolute_url(), f"Imported. {edition} holds {done}.")

    close = routes.close_to(plan.to.route) if plan and not routes.find(plan.to.route) else []
    return form_page(
        form,
        apply,
        "rulebook/preview.html",
        heading="Check what was read",
        kinds=Counter(entry.kind.label for entry in book.entries).most_common(),
        doubts=len(book.doubts),
        is_first=not Edition.objects.exists(),
        plan=plan,
        obstacle=None if form.is_bound else obstacle,
        suggestions={one: _address(request, chosen | {"route": one.name}) for one in close},
        here=_address(request, chosen),
        **_shown(request, book, plan),
        **frame,
    )


def _chosen(request: Request, book: Book) -> dict[str, Any]:
    """Read the destination from the form or the query string, or else from the running header."""
    given = request.POST if request.method == "POST" else request.GET
    year = given.get("year", "").strip()
    return {
        "route": given.get("route", "").replace("\0", "") or book.header.route,
        "year": int(year) if year.isdecimal() and len(year) < 16 else book.header.year,
        "version": given.get("version") or book.header.version,
        "replacing": given.get("replacing", "0") not in ("", "0"),
    }


def _address(request: Request, chosen: dict[str, Any]) -> str:
    """Return the address of the preview for this destination."""
    given = {name: value for name, value in chosen.items() if value}
    return f"{request.path}?{urlencode(given | {'replacing': int(chosen['replacing'])})}"


def _shown(request: Request, book: Book, plan: imports.Plan | None) -> dict[str, Any]:
    """Build the preview: the differences from an existing edition, or else all that was read."""
    if request.method == "POST":
        return {}
    if plan and plan.compared_with and "all" not in request.GET and plan.differences:
        return {"differences": True, "page": page_of(request, plan.differences)}
    doubted = {doubt.index for doubt in book.doubts}
    page = page_of(request, list(enumerate(book.entries)), 200)
    items = (layout.Item(entry, flag="Doubtful" * (at in doubted)) for at, entry in page)
    return {"page": page, "places": layout.arrange(items)}
