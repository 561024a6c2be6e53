"""The pages for loading train schedules and for asking who runs at a place."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from rulebook.network import places
from rulebook.network.loads.views import loads_page
from rulebook.schedules import affected
from rulebook.schedules.forms import WhereForm
from rulebook.schedules.services import CIF
from tprflow.web.request import Request


def loads(request: Request) -> HttpResponse:
    return loads_page(request, CIF, "rulebook/schedules/cif.html", heading="Train schedules")


def who_runs(request: Request) -> HttpResponse:
    form = WhereForm(request.GET or None)
    context: dict[str, Any] = {
        "heading": "Who runs here?",
        "back": reverse("rulebook:routes"),
        "form": form,
        "is_loaded": affected.is_loaded(),
        "caveat": affected.caveat(),
    }
    if form.is_valid():
        place, to, route = (form.cleaned_data[name] for name in ("place", "to", "route"))
        name = places.names_of([place, to])
        context["where"] = f"From {name[place]} to {name[to]}" if to else f"At {name[place]}"
        context["found"] = affected.suggest(route, *affected.at_or_between(place, to), form.period)
    return render(request, "rulebook/schedules/who_runs.html", context)
