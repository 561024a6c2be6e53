"""Uploading a book, previewing what was read, and importing it."""

from collections import Counter
from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from rulebook import forms, imports, layout
from rulebook.models import Edition
from rulebook.readers.book import Book
from rulebook.review import uploads
from rulebook.review.models import Reading
from tprflow.errors import Refused
from tprflow.web.forms import Done, form_page
from tprflow.web.request import Request, admin_only, number_in, page_of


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
    form = forms.ImportForm(request, initial=chosen)

    def apply() -> Done:
        answers = form.answers
        if "compare" in request.POST:
            asked = answers | {"replacing": int(answers["replacing"])}
            return Done(f"{request.path}?{urlencode(asked)}")
        replacing = answers.pop("replacing")
        to = imports.destination(book, **answers)
        edition, plan = imports.import_book(
            request.user, reading.file, book, to, replacing=replacing
        )
        return Done(edition.get_absolute_url(), f"Imported. {edition} holds {plan}.")

    return form_page(
        form,
        apply,
        "rulebook/preview.html",
        heading="Check what was read",
        kinds=Counter(entry.kind.label for entry in book.entries).most_common(),
        doubts=len(book.doubts),
        is_first=not Edition.objects.exists(),
        **_shown(request, book, chosen),
        **frame,
    )


def _chosen(request: Request, book: Book) -> dict[str, Any]:
    """Read the destination from the query string, or else from the file's running header."""
    return {
        "route": request.GET.get("route", "").replace("\0", "") or book.header.route,
        "year": number_in(request, "year") or book.header.year,
        "version": request.GET.get("version") or book.header.version,
        "replacing": bool(number_in(request, "replacing")),
    }


def _shown(request: Request, book: Book, chosen: dict[str, Any]) -> dict[str, Any]:
    """Build the preview: the differences from an existing edition, or else all that was read."""
    shown: dict[str, Any] = {"replacing": chosen["replacing"]}
    if request.method == "POST":
        return shown
    try:
        to = imports.destination(book, chosen["route"], chosen["year"], chosen["version"])
        plan = shown["plan"] = imports.plan(book, to, replacing=chosen["replacing"])
    except Refused as refusal:
        shown["obstacle"] = refusal
    else:
        if plan.compared_with and "all" not in request.GET and (differences := plan.differences):
            return shown | {"differences": True, "page": page_of(request, differences)}
    doubted = {doubt.index for doubt in book.doubts}
    page = page_of(request, list(enumerate(book.entries)), 200)
    items = (layout.Item(entry, flag="Doubtful" * (at in doubted)) for at, entry in page)
    return shown | {"page": page, "places": layout.arrange(items)}
