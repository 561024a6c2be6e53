"""Looking up an SRT and its history."""

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from rulebook import editions, routes
from rulebook.network import lookup
from rulebook.network.forms import LookupForm
from rulebook.network.models import Load
from rulebook.srt import SrtKey
from tprflow.web.request import Request, page_of


def search(request: Request) -> HttpResponse:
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


def history(request: Request) -> HttpResponse:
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
        "books": [book for one in routes.of(request.user) if (book := editions.of(one).last())],
    }
    return render(request, "rulebook/network/srt.html", context)
