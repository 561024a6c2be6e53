"""Loading Bplan, and what has to go back into it."""

from io import BytesIO

from django.http import FileResponse, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from rulebook.network import disagreements, export, register
from rulebook.network.bplan import BPLAN
from rulebook.network.loading.page import loads_page
from tprflow import clock
from tprflow.errors import Refused
from tprflow.web.request import Request, page_of


def loads(request: Request) -> HttpResponse:
    differing = len(disagreements.find())
    template = "rulebook/network/bplan.html"
    return loads_page(request, BPLAN, template, heading="Bplan", differing=differing)


def agreed(request: Request) -> HttpResponse:
    context = {
        "heading": "Agreed running times and Bplan",
        "back": reverse("network:srts"),
        "number": register.agreed().count(),
        "page": page_of(request, disagreements.find()),
    }
    return render(request, "rulebook/network/agreed.html", context)


def tlk(request: Request) -> FileResponse:
    if not (rows := export.tlk_rows()):
        raise Refused("No agreed running time has a row to export.")
    name = f"agreed-srts-{clock.today()}.txt"
    return FileResponse(BytesIO(rows), as_attachment=True, filename=name)
