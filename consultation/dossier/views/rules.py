"""An entry's permanent page, and the books on a date."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from consultation.cases import in_force
from consultation.dossier import accounts, entries, points, scope
from consultation.dossier.forms import DateForm
from rulebook.models import Entry, Route
from tprflow import clock, wording
from tprflow.web.request import Request


def entry(request: Request, pk: int) -> HttpResponse:
    subject = get_object_or_404(Entry.objects.select_related("route"), pk=pk)
    printings, found = entries.printings(subject), scope.of_entry(request.user, subject)
    printed = [one.content for one in printings if one.content]
    last = printed[-1] if printed else subject.versions.latest("pk").content
    said, form = points.of(found), _date_form(request)
    context = {
        "heading": f"{last.place_name}: {last.kind.label}",
        "caption": f"{subject.route}, history of one entry",
        "entry": subject,
        "last": last,
        "form": form,
        "printings": printings[::-1],
        "accounts": accounts.of(found, said, points.appeals(found))[::-1],
        "on_unchanged": [one for one in said if one.unchanged],
    }
    if form.is_valid():
        then = in_force.on(subject.route, form.cleaned_data["date"])
        content = next((one.content for one in printings if one.edition == then.edition), None)
        context |= {"day": form.cleaned_data["date"], "then": then, "said_then": content}
    return render(request, "consultation/dossier/entry.html", context)


def on_date(request: Request) -> HttpResponse:
    form = _date_form(request)
    context = {"heading": "Rule books on a date", "back": reverse("rulebook:routes"), "form": form}
    if form.is_valid():
        day = form.cleaned_data["date"]
        context["heading"] = f"Rule books in force on {wording.day(day)}"
        context["books"] = [in_force.on(route, day) for route in Route.objects.all()]
    return render(request, "consultation/dossier/on_date.html", context)


def _date_form(request: Request) -> DateForm:
    return DateForm({"date": request.GET.get("date", clock.today())})
