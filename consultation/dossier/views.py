"""The pages for dossiers, an entry's history, and checking the record."""

from itertools import dropwhile
from typing import Any

from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.text import slugify

from consultation.cases import visibility
from consultation.cases.dates import in_force
from consultation.dossier import case_reports, scope, services, verification
from consultation.dossier.forms import DateForm, PlaceForm, VerifyForm
from consultation.dossier.models import Dossier, Verification
from consultation.publishing.models import Amendment
from rulebook import editions
from rulebook.models import Entry, Placement, Route
from tprflow import clock, wording
from tprflow.errors import Refused
from tprflow.jobs.models import Job
from tprflow.web.forms import Done, Form, form_page
from tprflow.web.request import Request, admin_only, page_of


def for_place(request: Request) -> HttpResponse:
    chosen = {name: request.GET.get(name) for name in ("route", "line", "location")}
    form = PlaceForm(request, initial=chosen)

    def order() -> Done:
        answers = form.answers
        place = scope.find_place(Route.objects.get(slug=answers.pop("route")), **answers)
        return Done(services.order_dossier(request.user, place).get_absolute_url())

    return form_page(
        form,
        order,
        "consultation/dossier/dossiers.html",
        heading="Dossiers",
        button="Make the dossier",
        page=page_of(request, Dossier.objects.of(request.user).select_related("job")),
    )


def for_case(request: Request, pk: int) -> HttpResponse:
    case = get_object_or_404(visibility.cases(request.user), pk=pk)
    return form_page(
        Form(request),
        lambda: Done(services.order_dossier(request.user, case).get_absolute_url()),
        "consultation/dossier/dossiers.html",
        heading=f"Dossier for {case}",
        button="Make the dossier",
        back=case.get_absolute_url(),
        case=case,
        page=page_of(request, Dossier.objects.of(request.user).filter(case=case)),
    )


def dossier_detail(request: Request, pk: int) -> HttpResponse:
    dossier = get_object_or_404(Dossier.objects.of(request.user), pk=pk)
    context = {
        "heading": dossier.title,
        "caption": "Dossier",
        "back": dossier.case.get_absolute_url() if dossier.case else reverse("dossier:list"),
        "dossier": dossier,
        "kept_until": dossier.made_at and dossier.made_at + services.KEPT_FOR,
    }
    return render(request, "consultation/dossier/dossier.html", context)


def download(request: Request, pk: int) -> FileResponse:
    dossier = get_object_or_404(Dossier.objects.of(request.user).exclude(archive=""), pk=pk)
    try:
        content = dossier.archive.open()
    except FileNotFoundError:
        raise Refused("This dossier is missing from storage. Make it again.") from None
    name = f"dossier-{slugify(dossier.title)[:80]}.zip"
    return FileResponse(content, as_attachment=True, filename=name)


def entry(request: Request, pk: int) -> HttpResponse:
    subject = get_object_or_404(Entry.objects.select_related("route"), pk=pk)
    rows = _in_each_edition(subject)
    contents = {row["edition"]: row["content"] for row in rows if row["content"]}
    last = [*contents.values()][-1] if contents else subject.versions.latest("pk").content
    statements, form = (
        case_reports.Statements(scope.of_entry(request.user, subject)),
        _date_form(request),
    )
    context = {
        "heading": f"{last.place_name}: {last.kind.label}",
        "caption": f"{subject.route}, history of one entry",
        "entry": subject,
        "last": last,
        "form": form,
        "editions": rows[::-1],
        "reports": case_reports.on_proposals(statements)[::-1],
        "on_unchanged": statements.on_unchanged,
    }
    if form.is_valid():
        day = form.cleaned_data["date"]
        then = in_force.on_date(subject.route, day)
        context |= {"day": day, "then": then, "said_then": contents.get(then.edition)}
    return render(request, "consultation/dossier/entry.html", context)


def _in_each_edition(entry: Entry) -> list[dict[str, Any]]:
    """What the entry says in each edition and why, from the first edition that has it."""
    placements = Placement.objects.filter(entry=entry).select_related("version__source__file")
    versions = {one.edition_id: one.version for one in placements}
    amendments = Amendment.objects.filter(entry=entry)
    amendments = amendments.select_related("change__revision__proposal", "outcome")
    books = list(editions.for_route(entry.route))
    starts = in_force.starts(books)
    rows: list[dict[str, Any]] = []
    for edition in dropwhile(lambda one: one.pk not in versions, books):
        version = versions.get(edition.pk)
        source, content = (version.source, version.content) if version else (None, None)
        rows.append(
            {
                "edition": edition,
                "in_force_from": starts.get(edition),
                "content": content,
                "amendments": [one for one in amendments if one.edition_id == edition.pk],
                "source": source if source and source.edition_id == edition.pk else None,
                "is_unchanged": bool(rows) and rows[-1]["content"] == content,
            }
        )
    return rows


def on_date(request: Request) -> HttpResponse:
    form = _date_form(request)
    context = {"heading": "Rule books on a date", "back": reverse("rulebook:routes"), "form": form}
    if form.is_valid():
        day = form.cleaned_data["date"]
        context["heading"] = f"Rule books in force on {wording.day(day)}"
        context["books"] = [in_force.on_date(route, day) for route in Route.objects.all()]
    return render(request, "consultation/dossier/on_date.html", context)


def _date_form(request: Request) -> DateForm:
    return DateForm({"date": request.GET.get("date", clock.today())})


@admin_only
def check_record(request: Request) -> HttpResponse:
    form = VerifyForm(request)

    def order() -> Done:
        verification.order_verification(request.user, **form.answers)
        return Done(request.path)

    return form_page(
        form,
        order,
        "consultation/dossier/verification.html",
        heading="Check the record",
        running=Verification.objects.filter(finished_at=None, job__state=Job.State.WAITING).last(),
        last=Verification.objects.exclude(finished_at=None).last(),
    )
