"""The pages for Bplan, locations and running times."""

from io import BytesIO

from django.http import FileResponse, Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from rulebook import editions, routes
from rulebook.models import Route
from rulebook.network import lookup, matches, names, places, register, timing_loads
from rulebook.network.bplan import BPLAN
from rulebook.network.forms import LookupForm, MatchForm, NamesakesForm
from rulebook.network.loads.views import loads_page
from rulebook.network.models import Load
from rulebook.srt import SrtKey
from tprflow import clock, wording
from tprflow.errors import Refused
from tprflow.web.forms import Done, form_page
from tprflow.web.request import Request, next_or, page_of


def loads(request: Request) -> HttpResponse:
    differing = len(register.disagreements())
    template = "rulebook/network/bplan.html"
    return loads_page(request, BPLAN, template, heading="Bplan", differing=differing)


def agreed(request: Request) -> HttpResponse:
    context = {
        "heading": "Agreed running times and Bplan",
        "back": reverse("network:srts"),
        "number": register.agreed().count(),
        "page": page_of(request, register.disagreements()),
    }
    return render(request, "rulebook/network/agreed.html", context)


def tlk(request: Request) -> FileResponse:
    if not (rows := register.tlk_rows()):
        raise Refused("No agreed running time has a row to export.")
    name = f"agreed-srts-{clock.today()}.txt"
    return FileResponse(BytesIO(rows), as_attachment=True, filename=name)


def location_list(request: Request, route: str) -> HttpResponse:
    found = get_object_or_404(Route, slug=route)
    locations = matches.locations_of(found)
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
        "namesakes": len(matches.namesakes_among(one for one in locations if one not in held)),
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
    form = NamesakesForm(request, matches.unmatched_namesakes(found))
    back = reverse("network:locations", args=[found.slug])

    def confirm() -> Done:
        matches.confirm_namesakes(request.user, found, form.chosen)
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


def srt_search(request: Request) -> HttpResponse:
    form = LookupForm(request.GET)
    page = page_of(request, lookup.keys(**form.cleaned_data) if form.is_valid() else [])
    context = {
        "heading": "Sectional running times",
        "back": reverse("rulebook:routes"),
        "form": form,
        "searched": any(form.cleaned_data.values()),
        "has_bplan": Load.done(Load.Kind.BPLAN).exists(),
        "page": page,
        "lines": lookup.lines(SrtKey(**key) for key in page),
    }
    return render(request, "rulebook/network/srts.html", context)


def srt_history(request: Request) -> HttpResponse:
    key = SrtKey(*(request.GET.get(name, "").replace("\0", "") for name in SrtKey.__annotations__))
    versions = lookup.history(key)
    if not versions:
        raise Http404
    [line] = lookup.lines([key])
    context = {
        "heading": f"{line.origin} to {line.destination}",
        "caption": "Sectional running time",
        "back": f"{reverse('network:srts')}?{line.key.query}",
        "line": line,
        "versions": versions,
        # An SRT belongs to no route, so the person chooses one of their own.
        "books": [
            book
            for one in routes.for_user(request.user)
            if (book := editions.for_route(one).last())
        ],
    }
    return render(request, "rulebook/network/srt.html", context)


def suggest_places(request: Request) -> JsonResponse:
    return JsonResponse({"suggestions": list(map(str, places.suggestions(_typed(request))))})


def suggest_loads(request: Request) -> JsonResponse:
    return JsonResponse({"suggestions": list(map(str, timing_loads.suggestions(_typed(request))))})


def _typed(request: Request) -> str:
    return request.GET.get("q", "").replace("\0", "")[:80]
