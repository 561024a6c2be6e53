"""The admin's pages for routes."""

from django.db.models import Prefetch
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from rulebook import forms, routes
from rulebook.models import Route
from rulebook.views.books import ROUTES_A_PAGE
from tprflow.accounts.models import Organisation
from tprflow.errors import Refused
from tprflow.web.forms import Done, form_page
from tprflow.web.request import Request, admin_only, page_of


@admin_only
def route_list(request: Request) -> HttpResponse:
    staff = (
        Prefetch("planners", routes.active_planners()),
        Prefetch("operators", Organisation.operators()),
    )
    everything = page_of(request, Route.objects.prefetch_related(*staff), ROUTES_A_PAGE)
    return render(request, "rulebook/manage.html", {"heading": "Routes", "routes": everything})


@admin_only
def route(request: Request, pk: int | None = None) -> HttpResponse:
    subject = get_object_or_404(Route, pk=pk) if pk else Route()
    form = forms.RouteForm(request, initial=model_to_dict(subject))
    back = reverse("rulebook:manage_routes")

    def save() -> Done:
        answers = form.answers
        is_separate, name = answers.pop("is_separate"), answers["name"]
        if not (pk or is_separate or routes.find(name)) and (close := routes.close_to(name)):
            raise Refused(routes.suggestion(name, close), field="is_separate")
        routes.save(request.user, subject, **answers)
        return Done(back, f"Saved {subject}.")

    heading = subject.name or "Add a route"
    return form_page(form, save, "rulebook/route.html", heading=heading, back=back, route=subject)
