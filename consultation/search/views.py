from typing import Any

from django.db.models import prefetch_related_objects
from django.http import HttpResponse
from django.shortcuts import render

from consultation.search import finding
from rulebook.models import Route
from tprflow.errors import Refused
from tprflow.web.listing import keyed_page
from tprflow.web.request import Request


def results(request: Request) -> HttpResponse:
    typed, kind, route = (request.GET.get(name, "").strip() for name in ("q", "kind", "route"))
    context: dict[str, Any] = {"typed": typed, "kind": kind, "route": route}
    try:
        found = finding.search(request.user, typed, kind=kind, route=route)
    except Refused as refusal:
        context["refusal"] = refusal
    else:
        prefetch_related_objects([request.user], "routes")  # each rule asks who may change it
        total = sum(found.counts.values())
        of_kind = {one.value: n for one, n in found.counts.items()}.get(kind, 0) if kind else total
        page = keyed_page(request, found.passages.select_related("version"), 20, count=of_kind)
        context |= {
            "found": found,
            "total": total,
            "page": page,
            "hits": [(passage, found.marked(passage)) for passage in page],
        }
    context |= {"heading": "Search", "routes": Route.objects.all()}
    return render(request, "consultation/search/results.html", context)
