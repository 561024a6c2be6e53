from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from consultation.search import finding
from rulebook.models import Route
from tprflow.errors import Refused
from tprflow.web.request import Request, page_of


def results(request: Request) -> HttpResponse:
    typed, kind, route = (request.GET.get(name, "").strip() for name in ("q", "kind", "route"))
    context: dict[str, Any] = {"typed": typed, "kind": kind, "route": route}
    try:
        found = finding.search(request.user, typed, kind=kind, route=route)
    except Refused as refusal:
        context["refusal"] = refusal
    else:
        page = page_of(request, found.passages, 20)
        context |= {
            "found": found,
            "total": sum(found.counts.values()),
            "page": page,
            "hits": [(passage, found.marked(passage)) for passage in page],
        }
    context |= {"heading": "Search", "routes": Route.objects.all()}
    return render(request, "consultation/search/results.html", context)
