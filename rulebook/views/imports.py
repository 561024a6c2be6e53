"""Uploading a book, previewing what was read, and importing it."""

from collections import Counter
from contextlib import suppress

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from rulebook import forms, importing, layout
from rulebook.readers.book import Book
from rulebook.readers.reading import read_book
from tprflow.errors import Refused
from tprflow.files import store
from tprflow.files.models import StoredFile
from tprflow.web.request import Request, admin_only, page_of
from tprflow.web.submitting import Done, form_page


@admin_only
def upload(request: Request) -> HttpResponse:
    form = forms.UploadForm(request)

    def accept() -> Done:
        [file] = form.answers["file"]
        _read(file)
        return Done(reverse("rulebook:preview", args=[file.pk]))

    return form_page(
        form,
        accept,
        heading="Import a rule book",
        intro="You will see what was read before anything is imported.",
        button="Upload and preview",
        back=reverse("rulebook:routes"),
    )


@admin_only
def preview(request: Request, pk: int) -> HttpResponse:
    file = get_object_or_404(StoredFile, pk=pk, stored_by=request.user)
    book = _read(file)
    header = book.header
    initial = {"route": header.route, "year": header.year, "version": header.version}
    form = forms.ImportForm(request, initial=initial)

    def apply() -> Done:
        answers = form.answers
        replacing = answers.pop("replacing")
        to = importing.destination(book, **answers)
        edition, plan = importing.import_book(request.user, file, book, to, replacing=replacing)
        staffed = edition.route.planners.exists() and edition.route.operators.exists()
        advice = "" if staffed else " Give the route its planners and operators under Manage."
        return Done(edition.get_absolute_url(), f"Imported. {edition} holds {plan}.{advice}")

    plan = None
    with suppress(Refused):  # reported if the admin goes ahead without changing the destination
        plan = importing.plan(book, importing.destination(book), replacing=False)
    page = page_of(request, book.entries, 200)
    return form_page(
        form,
        apply,
        "rulebook/preview.html",
        heading="Check what was read",
        caption=file.name,
        button="Import as a baseline edition",
        back=reverse("rulebook:upload"),
        kinds=Counter(entry.kind.label for entry in book.entries).most_common(),
        plan=plan,
        page=page,
        places=layout.arrange(layout.Item(entry) for entry in page),
    )


def _read(file: StoredFile) -> Book:
    try:
        return read_book(store.read(file))
    except Refused as refusal:
        raise Refused(f"{file.name}: {refusal}", field="file") from None
