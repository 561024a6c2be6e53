"""The search page."""

from typing import Any

from django.db.models import prefetch_related_objects
from django.http import HttpResponse
from django.shortcuts import render

from consultation.search import queries
from consultation.search.models import Kind
from rulebook.models import Route
from tprflow.errors import Refused
from tprflow.web.request import Request, page_of


def results(request: Request) -> HttpResponse:
    typed, kind, route = (request.GET.get(name, "").strip() for name in ("q", "kind", "route"))
    context: dict[str, Any] = {"typed": typed, "kind": kind, "route": route}
    try:
        found = queries.search(request.user, typed, kind=kind, route=route)
    except Refused as refusal:
        context["refusal"] = refusal
    else:
        prefetch_related_objects([request.user], "routes")  # for the link beside each rule
        page, counts = page_of(request, found.keys, 20), found.counts
        context |= {
            "found": found,
            "most": queries.MOST_RANKED,
            "total": None if counts is None else sum(counts.values()),
            "kinds": dict.fromkeys(Kind) if counts is None else counts,
            "page": page,
            "hits": [(one, found.snippet(one)) for one in queries.passages(list(page))],
        }
    context |= {"heading": "Search", "routes": dict(Route.objects.values_list("slug", "name"))}
    return render(request, "consultation/search/results.html", context)
