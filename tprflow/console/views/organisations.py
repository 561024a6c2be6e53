from django.db.models import Count, OuterRef, Subquery
from django.db.models.functions import Coalesce, Lower
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse

from tprflow.accounts.models import Organisation, User
from tprflow.console import forms, organisations
from tprflow.web.forms import Done, form_page
from tprflow.web.lists import Column, containing, list_page, one_of
from tprflow.web.request import Request, admin_only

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
