"""A page for each calculator, and the way from its result to a proposal."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from proposals import calculations, destinations, observed_times, runs, search
from proposals.calculations import SignedInputs
from proposals.forms.run import DwellRunForm, SrtRunForm
from proposals.forms.worksheet import Worksheet
from proposals.methodology.calculator import Calculator
from proposals.methodology.calculators import CALCULATORS
from proposals.methodology.result import Result
from proposals.models import Observations
from proposals.views.draft import next_url
from rulebook.models import Edition
from tprflow import wording
from tprflow.errors import Refused
from tprflow.web.forms import Done, form_page
from tprflow.web.request import Request, number_in


def calculator_url(signed: SignedInputs, page: str = "calculator") -> str:
    return reverse(f"proposals:{page}", args=[signed.slug], query={"calculation": str(signed)})


def index(request: Request) -> HttpResponse:
    context = {
        "heading": "Calculators",
        "calculators": CALCULATORS.values(),
        "books": destinations.books_for(request.user),
    }
    return render(request, "proposals/calculators/index.html", context)


def page(request: Request, slug: str) -> HttpResponse:
    calculator, signed = _calculator(slug), _signed_inputs(request, slug)
    posted = request.POST if request.method == "POST" else None
    sheet = Worksheet(calculator, posted, signed.inputs if signed else None)
    if "propose" in request.POST and calculator.proposes:
        if sheet.is_blank:
            sheet.add_error(None, "Enter what was measured first.")
        elif sheet.result and len(sheet.result.values) > calculations.LONGEST_RUN:
            sheet.add_error(
                None,
                f"Propose at most {calculations.LONGEST_RUN} values from one calculation. "
                "For more running times, paste or upload a sheet.",
            )
        elif sheet.result:
            onward = SignedInputs(
                slug, dict(sheet.result.inputs), signed.observations if signed else None
            )
            return redirect(calculator_url(onward, "propose"))
    context = {
        "heading": calculator.title,
        "caption": f"National Rules {calculator.clause}",
        "back": reverse("proposals:calculators"),
        "form": sheet,
        "observations": _observations(request, signed),
        "can_propose": calculator.proposes and destinations.books_for(request.user),
    }
    return render(request, "proposals/calculators/page.html", context)


@require_POST
def result(request: Request, slug: str) -> HttpResponse:
    """The part of the page that changes as someone types."""
    sheet = Worksheet(_calculator(slug), request.POST)
    return render(request, "proposals/calculators/result.html", {"sheet": sheet})


def propose(request: Request, slug: str) -> HttpResponse:
    calculator, signed = _calculator(slug), _signed_inputs(request, slug)
    if not signed or not calculator.proposes:
        return redirect("proposals:calculator", slug)
    found = calculator.run(signed.inputs)
    books = destinations.books_for(request.user)
    context: dict[str, Any] = {"back": calculator_url(signed), "result": found, "books": books}
    if not found.is_list:
        typed = request.GET.get("q", "").strip()
        rules = search.in_books(books, typed, found.kind) if typed or len(books) == 1 else []
        context |= {"heading": "Which rule is it for?", "typed": typed, "found": rules}
        return render(request, "proposals/calculators/rules.html", context)
    chosen = [book for book in books if len(books) == 1 or book.pk == number_in(request, "book")]
    if not chosen and request.method == "POST":
        raise Refused("A newer edition of the book has been published. Go back and choose it.")
    if not chosen:
        context["heading"] = "Which route is it for?"
        return render(request, "proposals/calculators/books.html", context)
    context |= {"edition": chosen[0], "caption": chosen[0]}
    return _run(request, chosen[0], found, _observations(request, signed), context)


def _run(
    request: Request,
    edition: Edition,
    found: Result,
    observations: Observations | None,
    context: dict[str, Any],
) -> HttpResponse:
    form = (SrtRunForm if found.are_srts else DwellRunForm)(request, edition, found)

    def save() -> Done:
        chosen = form.answers["draft"]
        proposal = runs.propose(
            request.user, edition, chosen, form.changes, form.title, observations
        )
        message = f"Saved {wording.count(len(form.changes), 'change')} in the draft."
        return Done(next_url(proposal, is_new=not chosen), message)

    return form_page(
        form,
        save,
        "proposals/calculators/run.html",
        heading="Propose these values",
        button="Save and continue",
        observations=observations,
        **context,
    )


def _calculator(slug: str) -> Calculator:
    if slug not in CALCULATORS:
        raise Http404
    return CALCULATORS[slug]


def _signed_inputs(request: Request, slug: str) -> SignedInputs | None:
    signed = SignedInputs.read(request.GET.get("calculation", ""))
    return signed if signed and signed.slug == slug else None


def _observations(request: Request, signed: SignedInputs | None) -> Observations | None:
    if not signed or not signed.observations:
        return None
    observations = get_object_or_404(Observations, pk=signed.observations)
    observed_times.require_reader(request.user, observations)
    return observations
