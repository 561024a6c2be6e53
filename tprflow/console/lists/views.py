"""Each list takes two screens: give it, then check what was read."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from tprflow import wording
from tprflow.accounts.models import Organisation
from tprflow.console.lists import forms, operators, people, rows
from tprflow.errors import Refused
from tprflow.files import store
from tprflow.files.models import StoredFile
from tprflow.files.table import Heading, Table
from tprflow.web.forms import Done, Form, form_page
from tprflow.web.request import Request, admin_only, number_in
from tprflow.web.sheets import SheetPreview, refused_page

_T = TypeVar("_T")


@admin_only
def add_operators(request: Request) -> HttpResponse:
    if (source := _given(request)) is None:
        hint = (
            "One to a line: its name, then if you have them its two-letter code, passenger or "
            "freight, and a shared mailbox. For example: ScotRail, SR, passenger"
        )
        return _giving_page(
            forms.ListForm(request, hint),
            operators.HEADINGS,
            operators.read,
            heading="Add the train operators",
            back=reverse("console:organisations"),
        )
    preview = SheetPreview(request, source, operators.HEADINGS)
    context: dict[str, Any] = {"heading": "Check the operators", "back": request.path}
    try:
        listed = _listed(preview, operators.read)
    except Refused as refusal:
        return refused_page(request, preview, refusal, **context)
    form = forms.KindsForm(request, listed)

    def add() -> Done:
        added = wording.count(len(operators.add(request.user, form.chosen())), "operator")
        return Done(reverse("console:organisations"), f"Added {added}.")

    return form_page(
        form,
        add,
        "console/lists/operators.html",
        preview=preview,
        button="Add the operators",
        new=sum(one.is_new for one in listed),
        **context,
    )


@admin_only
def invite_people(request: Request) -> HttpResponse:
    if (source := _given(request)) is None:
        hint = (
            "One to a line: name, e-mail address, and their organisation’s name or code. People "
            f"at {Organisation.infrastructure_manager()} become planners, unless you add: admin"
        )
        return _giving_page(
            forms.ListForm(request, hint),
            people.HEADINGS,
            people.read,
            heading="Invite planners and operators",
            back=reverse("console:people"),
        )
    preview = SheetPreview(request, source, people.HEADINGS)
    context: dict[str, Any] = {"heading": "Check the people", "back": request.path}
    try:
        listed = _listed(preview, people.read)
    except Refused as refusal:
        return refused_page(request, preview, refusal, **context)

    def invite() -> Done:
        invited = wording.count(len(people.invite(request.user, listed)), "person", "people")
        return Done(reverse("console:people"), f"Invited {invited}.")

    return form_page(
        Form(request),
        invite,
        "console/lists/people.html",
        preview=preview,
        listed=listed,
        new=sum(one.is_new for one in listed),
        **context,
    )


def _given(request: Request) -> bytes | None:
    """The list that the first screen stored, if the address names one."""
    if (pk := number_in(request, "list")) is None:
        return None
    return store.read(get_object_or_404(StoredFile, pk=pk, stored_by=request.user))


def _listed(preview: SheetPreview, read: Callable[[Table], rows.Rows[_T]]) -> list[_T]:
    found = preview.read(read)
    preview.notes = found.notes
    return found.listed


def _giving_page(
    form: forms.ListForm,
    headings: Sequence[Heading],
    read: Callable[[Table], object],
    *,
    heading: str,
    back: str,
) -> HttpResponse:
    request = form.request

    def keep() -> Done:
        pasted, files = form.answers["pasted"], form.answers["file"]
        try:
            if pasted:
                content = rows.with_headings(pasted, headings).encode()
                files = [store.store(request.user, "pasted-list.txt", content)]
            form.preview = SheetPreview(request, store.read(files[0]), headings)
            form.preview.read(read)
        except Refused as refusal:
            raise Refused(str(refusal), field="pasted" if pasted else "file") from None
        return Done(f"{request.path}?{urlencode({'list': files[0].pk, **form.preview.query})}")

    intro = "You will see what was read before anything is saved or sent."
    context = {"heading": heading, "intro": intro, "button": "Check the list", "back": back}
    return form_page(form, keep, "web/sheet_page.html", **context)
