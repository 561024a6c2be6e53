"""Choosing what to publish, previewing it, and publishing."""

from collections.abc import Callable, Iterable
from functools import partial
from io import BytesIO

from django.http import FileResponse, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from consultation.cases import appeals, notices
from consultation.cases.models import Appeal
from consultation.publishing import commentary, forms, issuing, pending
from proposals import assurance
from rulebook import editions
from rulebook.models import Edition
from rulebook.review import checking
from tprflow import wording
from tprflow.accounts.models import Organisation
from tprflow.errors import Refused
from tprflow.files import pdf
from tprflow.web.request import Request, admin_only, page_of
from tprflow.web.submitting import Done, Form, form_page


@admin_only
def waiting(request: Request) -> HttpResponse:
    recent = Edition.objects.exclude(publication=None).select_related("route", "timetable")
    page = page_of(request, pending.queues(), pending.AT_ONCE)
    books = pending.books(list(page))
    context = {
        "heading": "Publish",
        "page": page,
        "books": books,
        "open_appeals": appeals.open_against([one.change for book in books for one in book.items]),
        "recent": recent.order_by("-pk")[:10],
    }
    return render(request, "consultation/publishing/waiting.html", context)


@admin_only
def prepare(request: Request, pk: int) -> HttpResponseBase:
    """The choices; or, once the address holds sound ones, the preview."""
    base = get_object_or_404(Edition, pk=pk)
    timetable = issuing.timetable_to_amend(base)
    items = pending.items(base.route, timetable)
    choices = forms.OrderForm(request.GET or None, base, timetable, items)
    if choices.is_valid() and "edit" not in request.GET:
        order, user = choices.order(), request.user
        try:
            letter = issuing.preview(user, order)
        except Refused as refusal:
            choices.add_error(refusal.field, str(refusal))
        else:
            publish = partial(issuing.publish, user, order)
            chosen = [item.change for item in items if item.case in order.cases]
            disputed = appeals.open_against(chosen, base)
            return preview_page(request, letter, issuing.audience(order), publish, disputed)
    context = {
        "heading": f"Prepare {base.route} version {editions.next_amended(base, timetable)}",
        "caption": f"{timetable} timetable",
        "back": reverse("publishing:waiting"),
        "form": choices,
        "items": items,
        "base": base,
        "open_appeals": appeals.open_against([item.change for item in items], base),
        "unchecked": checking.correctable().get(base),
        "unassured": assurance.failed_among([item.change for item in items]),
    }
    return render(request, "consultation/publishing/prepare.html", context)


def preview_page(
    request: Request,
    letter: commentary.Letter,
    audience: list[Organisation],
    publish: Callable[..., Edition],
    open_appeals: Iterable[Appeal] = (),
) -> HttpResponseBase:
    """The last screen before any edition. `publish` is given the fingerprint as `seen`."""
    if "pdf" in request.GET:
        rendered = pdf.render(commentary.as_html(letter, is_preview=True))
        return FileResponse(BytesIO(rendered), filename="preview.pdf")
    form = Form(request, seen=letter.fingerprint)

    def act() -> Done:
        edition = publish(seen=form.was_seen)
        told = wording.count(len(notices.reachable(audience)), "operator")
        warning = notices.unreachable_warning(audience)
        message = f"{edition} is published. It is being e-mailed to {told}. {warning}".strip()
        return Done(reverse("publishing:changes", args=edition.address), message)

    return form_page(
        form,
        act,
        "consultation/publishing/preview.html",
        heading=f"Check {letter.route} version {letter.version}",
        sends=f"This e-mails {wording.listing(audience) or 'no operator'}. "
        "A published edition cannot be changed.",
        button=f"Publish version {letter.version}",
        back=f"{request.get_full_path()}&edit=1",
        letter=letter,
        open_appeals=open_appeals,
    )
