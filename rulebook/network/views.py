from django.http import HttpResponse
from django.shortcuts import render

from rulebook.network.models import Srt
from tprflow.web.request import Request, page_of


def srts(request: Request) -> HttpResponse:
    words = request.GET.get("q", "").strip().upper()
    rows = Srt.objects.select_related("edition__route", "edition__timetable")
    if words:
        rows = rows.filter(origin__startswith=words) | rows.filter(destination__startswith=words)
    page = page_of(request, rows.order_by("origin", "destination", "-pk"))
    context = {"heading": "Sectional running times", "page": page, "words": words}
    return render(request, "rulebook/network/srts.html", context)
