"""The pages for dossiers, an entry's history, and checking the record."""

from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.text import slugify

from consultation.cases.dates import in_force
from consultation.cases.models import Case
from consultation.dossier import case_reports, entries, scope, services, statements, verification
from consultation.dossier.forms import DateForm, PlaceForm, VerifyForm
from consultation.dossier.models import Dossier, Verification
from rulebook.models import Entry, Route
from tprflow import clock, wording
from tprflow.errors import Refused
from tprflow.jobs.models import Job
from tprflow.web.forms import Done, Form, form_page
from tprflow.web.request import Request, admin_only, page_of

# Asking for a dossier, waiting for it and downloading it.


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
    case = get_object_or_404(Case.objects.visible_to(request.user), pk=pk)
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


# An entry's permanent page, and the books on a date.


def entry(request: Request, pk: int) -> HttpResponse:
    subject = get_object_or_404(Entry.objects.select_related("route"), pk=pk)
    printings, found = entries.printings(subject), scope.of_entry(request.user, subject)
    printed = [one.content for one in printings if one.content]
    last = printed[-1] if printed else subject.versions.latest("pk").content
    said, form = statements.of(found), _date_form(request)
    context = {
        "heading": f"{last.place_name}: {last.kind.label}",
        "caption": f"{subject.route}, history of one entry",
        "entry": subject,
        "last": last,
        "form": form,
        "printings": printings[::-1],
        "accounts": case_reports.of(found, said, statements.appeals(found))[::-1],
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


# The admin's check of the record.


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
