"""The pages on which an admin undoes an import, or merges or removes a route."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from consultation.repairs import forms, imports, routes
from rulebook import editions
from rulebook.models import Route
from rulebook.views.books import edition_or_404
from tprflow import wording
from tprflow.audit.log import digest
from tprflow.errors import Refused, Stale
from tprflow.web.forms import Done, form_page
from tprflow.web.request import Request, admin_only, number_in


@admin_only
def undo_import(request: Request, route: str, year: int, version: str) -> HttpResponse:
    edition = edition_or_404(route, year, version)
    undo = imports.plan(edition)
    form = forms.UndoForm(request, f"Undo it, and {undo}", seen=undo.fingerprint)

    def act() -> Done:
        reason = form.answers["reason"]
        imports.undo_import(request.user, edition, reason=reason, seen=form.was_seen)
        if undo.restored:
            return Done(edition.get_absolute_url(), "The import is undone.")
        return Done(reverse("rulebook:routes"), f"The import is undone, and {edition} is removed.")

    return form_page(
        form,
        act,
        "consultation/repairs/undo.html",
        heading="Undo the import",
        caption=edition,
        undo=undo,
        obstacle=imports.obstacle(undo),
        button="Undo the import",
        warning=True,
        back=edition.get_absolute_url(),
    )


@admin_only
def merge_route(request: Request, pk: int) -> HttpResponse:
    route = get_object_or_404(Route, pk=pk)
    others = Route.objects.exclude(pk=pk)
    into = others.filter(pk=number_in(request, "into") or 0).first()
    obstacle, plans = routes.obstacle(route, merging=True), []
    if into and not obstacle:
        try:
            plans = routes.merge_plans(route, into)
        except Refused as refusal:
            obstacle = f"{refusal} If the book of {route} is not needed, remove the route instead."
    losses = [loss for plan in plans for loss in plan.losses]
    action = f"Merge {route} into {into}, and {wording.listing([f'remove {route}', *losses])}"
    form = forms.ConfirmForm(request, action, seen=digest([one.fingerprint for one in plans]))

    def act() -> Done:
        if into is None:
            raise Refused("Choose the route to merge it into.")
        if form.was_seen != form.current:
            raise Stale("The books have changed since you opened this page. Check it again.")
        routes.merge(request.user, route, into, confirmed=any(one.warnings for one in plans))
        return Done(reverse("rulebook:manage_routes"), f"Merged {route} into {into}.")

    return form_page(
        form,
        act,
        "consultation/repairs/merge.html",
        heading=f"Merge {route} into another route",
        others=others,
        into=into,
        plans=plans,
        obstacle=obstacle,
        button="Merge the routes",
        warning=True,
        back=reverse("rulebook:manage_route", args=[pk]),
    )


@admin_only
def remove_route(request: Request, pk: int) -> HttpResponse:
    route = get_object_or_404(Route, pk=pk)
    books = wording.listing(editions.for_route(route))
    form = forms.ConfirmForm(request, f"Remove {route}" + (f", with {books}" if books else ""))

    def act() -> Done:
        routes.remove(request.user, route)
        return Done(reverse("rulebook:manage_routes"), f"Removed {route}.")

    return form_page(
        form,
        act,
        "consultation/repairs/repair.html",
        heading=f"Remove {route}",
        intro="Its imported books and its lists of planners and operators go with it. To keep "
        "them, merge it into another route instead. The event log keeps its record.",
        obstacle=routes.obstacle(route, merging=False),
        button="Remove the route",
        warning=True,
        back=reverse("rulebook:manage_route", args=[pk]),
    )
