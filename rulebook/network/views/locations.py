"""Matching a route's locations to TIPLOCs."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from rulebook.models import Route
from rulebook.network import matches, names, namesakes, places
from rulebook.network.forms import MatchForm, NamesakesForm
from tprflow import wording
from tprflow.web.onward import next_or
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
        "namesakes": len(namesakes.among(one for one in locations if one not in held)),
    }
    return render(request, "rulebook/network/locations.html", context)


def match(request: Request, route: str) -> HttpResponse:
    found = get_object_or_404(Route, slug=route)
    matches.require_confirmer(request.user, found)
    location = " ".join(request.GET.get("location", "").replace("\0", "").split())[:300]
    if not names.fold(location):
        raise Http404
    back = next_or(request, reverse("network:locations", args=[found.slug]))
    form = MatchForm(request, location, matches.confirmed(found, [location]).get(location, []))

    def confirm() -> Done:
        matches.confirm(request.user, found, location, form.chosen)
        return Done(back, f"Saved the match for {location}.")

    return form_page(
        form, confirm, heading=f"Match {location}", caption=found.name, button="Confirm", back=back
    )


def match_namesakes(request: Request, route: str) -> HttpResponse:
    found = get_object_or_404(Route, slug=route)
    matches.require_confirmer(request.user, found)
    form = NamesakesForm(request, namesakes.unmatched(found))
    back = reverse("network:locations", args=[found.slug])

    def confirm() -> Done:
        namesakes.confirm(request.user, found, form.chosen)
        return Done(back, f"Matched {wording.count(len(form.chosen), 'location')}.")

    return form_page(
        form,
        confirm,
        "rulebook/network/namesakes.html",
        heading="Match locations by name",
        caption=found.name,
        button="Confirm the ticked matches",
        back=back,
    )
