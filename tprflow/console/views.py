from django.conf import settings
from django.db.models import Count, OuterRef, Subquery
from django.db.models.functions import Coalesce, Lower
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from tprflow import wording
from tprflow.accounts.models import Organisation, User
from tprflow.console import forms, organisations
from tprflow.jobs import queue
from tprflow.mail.models import Message
from tprflow.web.listing import Column, containing, list_page, one_of
from tprflow.web.request import Request, admin_only, number_in
from tprflow.web.submitting import Done, act_once, form_page

_MAIL_A_PAGE = 50
_COLUMNS = [
    Column("Name", lambda one: one.name, [Lower("name")]),
    Column("Kind", lambda one: one.get_kind_display(), ["kind"]),
    Column("Code", lambda one: one.code, ["code"]),
    Column("Shared mailbox", lambda one: one.mailbox, ["mailbox"]),
    Column("People", lambda one: one.people, ["people"]),
]


@admin_only
def organisation_list(request: Request) -> HttpResponseBase:
    members = User.objects.filter(organisation=OuterRef("pk"), is_active=True).order_by()
    counted = members.values("organisation").annotate(number=Count("pk")).values("number")
    return list_page(
        request,
        "console/organisations.html",
        Organisation.objects.annotate(people=Coalesce(Subquery(counted), 0)),
        heading="Organisations",
        columns=_COLUMNS,
        filters=[
            containing("Name or code", "name", "code"),
            one_of("kind", "Kind", "kind", dict(Organisation.Kind.choices)),
        ],
        frame="console/base.html",
    )


@admin_only
def organisation(request: Request, pk: int | None = None) -> HttpResponse:
    subject = get_object_or_404(Organisation, pk=pk) if pk else Organisation()
    form = forms.OrganisationForm(request, subject)
    back = reverse("console:organisations")

    def save() -> Done:
        organisations.save(request.user, subject, **{"kind": subject.kind} | form.answers)
        return Done(back, f"Saved {subject}.")

    return form_page(form, save, heading=subject.name or "Add an organisation", back=back)


@admin_only
def outbox(request: Request) -> HttpResponse:
    """States and subjects only: a message's text may be meant for one organisation."""
    mail = Message.objects.select_related("job", "organisation").defer("body")
    if "unsent" in request.GET:
        mail = mail.filter(sent_at=None)
    if before := number_in(request, "before"):  # counting pages would read millions of rows
        mail = mail.filter(pk__lt=before)
    shown = list(mail[: _MAIL_A_PAGE + 1])
    context = {
        "heading": "Outbox",
        "mail": shown[:_MAIL_A_PAGE],
        "older": shown[-2].pk if len(shown) > _MAIL_A_PAGE else None,
        "mail_leaves": settings.MAIL_LEAVES,
        "in_trouble": queue.in_trouble().count(),
    }
    return render(request, "console/outbox.html", context)


@admin_only
@require_POST
def retry(request: Request) -> HttpResponse:
    def again() -> Done:
        jobs = wording.count(queue.retry(queue.in_trouble()), "job")
        return Done(reverse("console:outbox"), f"{jobs} will be tried again now.")

    return act_once(request, again)
