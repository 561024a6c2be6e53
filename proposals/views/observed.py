"""Observed times: upload, say which column is which, read the summary, and use it."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from proposals import destinations, observed_times, runs
from proposals.calculations import SignedInputs
from proposals.forms.tables import ColumnsForm, UploadForm
from proposals.methodology import observed
from proposals.methodology.link_types import LINK_TYPES
from proposals.models import Observations
from proposals.views.calculators import calculator_url
from proposals.views.draft import draft_url
from rulebook.models import Edition
from tprflow.errors import Refused
from tprflow.files.models import StoredFile
from tprflow.web import fields
from tprflow.web.forms import Done, Form, form_page
from tprflow.web.request import Request, number_in, page_of

_FEEDS = {"srt": observed.srt_inputs, "dwell": observed.dwell_inputs}


def upload(request: Request) -> HttpResponse:
    form = UploadForm(request)

    def go_on() -> Done:
        return Done(reverse("proposals:columns", args=[form.answers["file"][0].pk]))

    return form_page(
        form,
        go_on,
        "proposals/observed/upload.html",
        heading="Observed times",
        button="Upload",
        back=reverse("proposals:calculators"),
        page=page_of(request, observed_times.of_organisation(request.user).defer("summary")),
    )


def columns(request: Request, file_pk: int) -> HttpResponse:
    file = get_object_or_404(StoredFile, pk=file_pk, stored_by=request.user)
    form, template = ColumnsForm(request, file), "proposals/observed/columns.html"
    context = {
        "heading": "Which column is which?",
        "caption": file,
        "button": "Summarise",
        "back": reverse("proposals:observed"),
    }
    if not form.is_bound:
        try:
            form.preview.read(lambda table: None)
        except Refused as refusal:
            context["intro"] = str(refusal)
    elif "again" in request.POST:
        form.full_clean()
        return render(request, template, {"form": form, **context})

    def keep() -> Done:
        return Done(observed_times.keep(request.user, file, form.summary).get_absolute_url())

    return form_page(form, keep, template, **context)


def summary(request: Request, pk: int) -> HttpResponse:
    observations = _readable(request, pk)
    found = observations.summary
    kind = request.GET.get("show") or ("dwells" if found["dwells"] else "links")
    kind = "links" if kind == "links" else "dwells"
    samples = [
        one | {"type": LINK_TYPES.get(one["type"], ""), "excluded": _in_words(one["excluded"])}
        for one in found[kind]
    ]
    context = {
        "heading": "Observed times",
        "caption": observations,
        "observations": observations,
        "summary": found,
        "excluded": _in_words(found["excluded"]),
        "columns": [(r.label, found["columns"].get(r.key)) for r in observed.ROLES],
        "routes": [
            (route, [found["dwells"][at]["place"] for at in route["dwells"] if at is not None])
            for route in found["routes"]
        ],
        "kind": kind,
        "page": page_of(request, samples, 100),
        "books": destinations.books_for(request.user),
        "has_drafts": destinations.drafts_for(request.user).exists(),
    }
    return render(request, "proposals/observed/summary.html", context)


def calculate(request: Request, pk: int) -> HttpResponse:
    """Carry the means along one stretch into a calculator."""
    observations = _readable(request, pk)
    slug = "dwell" if request.GET.get("calculator") == "dwell" else "srt"
    ends = {end: request.GET.get(end, "") for end in ("first", "last")}
    try:
        inputs = _FEEDS[slug](observations.summary, number_in(request, "route") or 0, **ends)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(observations)
    book = Edition.objects.filter(pk=number_in(request, "book") or 0).first()
    if slug == "dwell" and book:
        inputs["current_s"] = list(map(runs.DwellRules(book).current_s, inputs["names"]))
    return redirect(calculator_url(SignedInputs(slug, inputs, observations.pk)))


def attach(request: Request, pk: int) -> HttpResponse:
    observations = _readable(request, pk)
    drafts = {str(one.pk): one for one in destinations.drafts_for(request.user)}
    form = Form(request)
    form.fields["draft"] = fields.Choice("Draft", list(drafts.items()), missing="Choose a draft.")

    def save() -> Done:
        proposal = drafts[form.answers["draft"]].proposal
        observed_times.attach(request.user, proposal, observations)
        return Done(draft_url(proposal), f"Attached {observations}.")

    return form_page(
        form,
        save,
        heading="Attach these observations as evidence",
        caption=observations,
        intro="Every operator can open the file and its summary once the proposal is notified.",
        button="Attach",
        back=observations.get_absolute_url(),
    )


def _readable(request: Request, pk: int) -> Observations:
    observations = get_object_or_404(Observations, pk=pk)
    observed_times.require_reader(request.user, observations)
    return observations


def _in_words(excluded: dict[str, int]) -> list[tuple[str, int]]:
    return [(words, excluded[key]) for key, words in observed.REASONS.items() if key in excluded]
