"""Choosing what to publish, previewing it, and publishing."""

from io import BytesIO

from django.forms import model_to_dict
from django.http import FileResponse, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from consultation.cases.models import Outcome
from consultation.publishing import clashes, commentary, forms, issuing, letterhead, pending
from consultation.publishing.models import Letterhead
from rulebook import editions
from rulebook.models import Edition
from tprflow import wording
from tprflow.errors import Refused, Stale
from tprflow.files import pdf
from tprflow.web.request import Request, admin_only
from tprflow.web.submitting import Done, Form, form_page


@admin_only
def waiting(request: Request) -> HttpResponse:
    recent = Edition.objects.exclude(publication=None).select_related("route", "timetable")
    context = {
        "heading": "Publish",
        "books": pending.books(),
        "recent": recent.order_by("-pk")[:10],
    }
    return render(request, "consultation/publishing/waiting.html", context)


@admin_only
def prepare(request: Request, pk: int) -> HttpResponseBase:
    """The choices; or, once the address holds sound ones, the preview."""
    base = get_object_or_404(Edition, pk=pk)
    if (latest := editions.current(base.route, base.timetable)) != base:
        raise Stale(f"{latest} has been issued since you began. Start again from Publish.")
    items = pending.items(base.route, base.timetable)
    choices = forms.OrderForm(request.GET or None, base, items)
    if choices.is_valid() and "edit" not in request.GET:
        try:
            letter = issuing.preview(request.user, choices.order())
        except Refused as refusal:
            choices.add_error(refusal.field, str(refusal))
        else:
            return _preview(request, choices.order(), letter)
    context = {
        "heading": f"Prepare {base.route} version {base.major}.{base.minor + 1}",
        "caption": f"{base.timetable} timetable",
        "back": reverse("publishing:waiting"),
        "form": choices,
        "items": items,
    }
    return render(request, "consultation/publishing/prepare.html", context)


def _preview(request: Request, order: issuing.Order, letter: commentary.Letter) -> HttpResponseBase:
    if "pdf" in request.GET:
        rendered = pdf.render(commentary.as_html(letter, is_preview=True))
        return FileResponse(BytesIO(rendered), filename="preview.pdf")
    form = Form(request, seen=letter.fingerprint)

    def publish() -> Done:
        edition = issuing.publish(request.user, order, seen=form.was_seen)
        return Done(reverse("publishing:changes", args=edition.address), f"{edition} is published.")

    return form_page(
        form,
        publish,
        "consultation/publishing/preview.html",
        heading=f"Check {letter.route} version {letter.version}",
        sends=f"This e-mails {wording.listing(issuing.audience(order))}. A published edition "
        "cannot be changed.",
        button=f"Publish version {letter.version}",
        back=f"{request.get_full_path()}&edit=1",
        letter=letter,
    )


def settle(request: Request, pk: int) -> HttpResponse:
    outcome = get_object_or_404(Outcome, pk=pk)
    item = clashes.item_for(request.user, outcome)
    form = forms.SettleForm(request, seen=item.state)
    back = reverse("publishing:waiting") if request.user.is_admin else item.case.get_absolute_url()

    def save() -> Done:
        publish, reason = form.answers["publish"] == "yes", form.answers["reason"]
        clashes.settle(request.user, outcome, publish=publish, reason=reason, seen=form.was_seen)
        return Done(back, "The clash is settled.")

    return form_page(
        form,
        save,
        "consultation/publishing/settle.html",
        heading="Settle a clash",
        caption=f"{item.case}, {outcome.change}",
        sends="This e-mails the operators that were notified.",
        button="Settle it",
        back=back,
        item=item,
    )


@admin_only
def edit_letterhead(request: Request) -> HttpResponse:
    form = forms.LetterheadForm(request, initial=model_to_dict(Letterhead.in_use()))

    def save() -> Done:
        letterhead.save(request.user, **form.answers)
        return Done(request.path, "Saved. Notes already published keep their wording.")

    return form_page(form, save, "consultation/publishing/letterhead.html", heading="Letterhead")
