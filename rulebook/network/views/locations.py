"""Matching a route's locations to TIPLOCs."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from rulebook.models import Route
from rulebook.network import matches, names, places
from rulebook.network.forms import MatchForm
from tprflow.web.request import Request, page_of
from tprflow.web.submitting import Done, form_page


def listing(request: Request, route: str) -> HttpResponse:
    found = get_object_or_404(Route, slug=route)
    locations = matches.locations(found)
    held = matches.confirmed(found, locations)
    page = page_of(request, sorted(locations, key=lambda one: one in held), 100)
    name = places.names_of(code for one in page for code in held.get(one, []))
    context = {
        "heading": "Locations and their TIPLOCs",
        "caption": found.name,
        "back": reverse("rulebook:routes"),
        "route": found,
        "page": page,
        "matched": len(held),
        "rows": [(one, [f"{name[code]} [{code}]" for code in held.get(one, [])]) for one in page],
        "may_confirm": matches.may_confirm(request.user, found),
    }
    return render(request, "rulebook/network/locations.html", context)


def match(request: Request, route: str) -> HttpResponse:
    found = get_object_or_404(Route, slug=route)
    matches.require_confirmer(request.user, found)
    location = " ".join(request.GET.get("location", "").replace("\0", "").split())[:300]
    if not names.fold(location):
        raise Http404
    back = request.GET.get("next", "")
    if not (back.startswith("/") and url_has_allowed_host_and_scheme(back, None)):
        back = reverse("network:locations", args=[found.slug])
    form = MatchForm(request, location, matches.confirmed(found, [location]).get(location, []))

    def confirm() -> Done:
        matches.confirm(request.user, found, location, form.chosen)
        return Done(back, f"Saved the match for {location}.")

    return form_page(
        form, confirm, heading=f"Match {location}", caption=found.name, button="Confirm", back=back
    )
