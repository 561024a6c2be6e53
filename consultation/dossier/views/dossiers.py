"""Asking for a dossier, waiting for it and downloading it."""

from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.text import slugify

from consultation.cases.models import Case
from consultation.dossier import ordering, places
from consultation.dossier.forms import PlaceForm
from consultation.dossier.models import Dossier
from rulebook.models import Route
from tprflow.errors import Refused
from tprflow.web.request import Request, page_of
from tprflow.web.submitting import Done, Form, form_page


def for_place(request: Request) -> HttpResponse:
    chosen = {name: request.GET.get(name) for name in ("route", "line", "location")}
    form = PlaceForm(request, initial=chosen)

    def order() -> Done:
        answers = form.answers
        place = places.find(Route.objects.get(slug=answers.pop("route")), **answers)
        return Done(ordering.order(request.user, place).get_absolute_url())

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
        lambda: Done(ordering.order(request.user, case).get_absolute_url()),
        "consultation/dossier/dossiers.html",
        heading=f"Dossier for {case}",
        button="Make the dossier",
        back=case.get_absolute_url(),
        case=case,
        page=page_of(request, Dossier.objects.of(request.user).filter(case=case)),
    )


def page(request: Request, pk: int) -> HttpResponse:
    dossier = get_object_or_404(Dossier.objects.of(request.user), pk=pk)
    context = {
        "heading": dossier.title,
        "caption": "Dossier",
        "back": dossier.case.get_absolute_url() if dossier.case else reverse("dossier:list"),
        "dossier": dossier,
        "kept_until": dossier.made_at and dossier.made_at + ordering.KEPT_FOR,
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
