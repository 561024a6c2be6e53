"""Settling a change that clashes with what its rule now says."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from consultation.publishing import clashes, forms, pending
from proposals.models import Change
from rulebook.models import Route, Timetable
from tprflow.web.request import Request
from tprflow.web.submitting import Done, form_page


def settle(request: Request, pk: int, timetable: int) -> HttpResponse:
    route = get_object_or_404(Change, pk=pk).revision.proposal.route
    book = partial(pending.items, route, get_object_or_404(Timetable, pk=timetable))
    back = reverse("publishing:waiting" if request.user.is_admin else "home")
    return settle_page(request, route, book, pk, back)


def settle_page(
    request: Request, route: Route, laying: clashes.Laying, change_id: int, back: str
) -> HttpResponse:
    item = clashes.find(request.user, route, laying, change_id)
    form = forms.SettleForm(request, seen=item.state)

    def save() -> Done:
        choice = {"publish": form.answers["publish"] == "yes", "reason": form.answers["reason"]}
        clashes.settle(request.user, route, laying, change_id, seen=form.was_seen, **choice)
        return Done(back, "The clash is settled.")

    return form_page(
        form,
        save,
        "consultation/publishing/settle.html",
        heading="Settle a clash",
        caption=f"{item.case}, {item.change}",
        sends="This e-mails the operators that were notified of the proposal.",
        button="Settle it",
        back=back,
        item=item,
    )
