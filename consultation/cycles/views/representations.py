"""Answering the Draft Rules: on screen, by spreadsheet, or about a rule that they leave alone."""

from io import BytesIO
from urllib.parse import urlencode

from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.text import slugify

from consultation.cases.models import Case, Consultee
from consultation.cases.services import responses
from consultation.cases.views.responses import receipt
from consultation.cycles import answers, contents, forms, representations, sheet
from consultation.cycles.views.route_cycle import route_cycle_for
from proposals import assurance
from rulebook import layout, sections
from rulebook.models import Edition
from tprflow.accounts.models import Organisation
from tprflow.errors import Refused
from tprflow.files import store
from tprflow.files.models import StoredFile
from tprflow.files.table import BadSheet
from tprflow.web.forms import Done, form_page
from tprflow.web.request import Request, number_in, page_of
from tprflow.web.sheets import SheetPreview, refused_page


def respond(request: Request, pk: int) -> HttpResponse:
    route_cycle, consultee = _responder(request, pk)
    upload = StoredFile.objects.filter(
        pk=number_in(request, "sheet") or 0, stored_by=request.user
    ).first()
    preview, uploaded = None, {}
    if upload and request.method != "POST":
        preview = SheetPreview(request, store.read(upload), answers.HEADINGS)
        try:
            uploaded = _stances(route_cycle, preview)
        except Refused as refusal:
            back = _address("cycles:respond", route_cycle, consultee)
            return refused_page(request, preview, refusal, heading="Check your response", back=back)
    form = forms.DraftResponseForm(request, route_cycle, consultee.organisation, uploaded, upload)
    return form_page(
        form,
        lambda: _send(form, route_cycle, consultee, form.new_representations()),
        "consultation/cycles/respond.html",
        heading="Respond to the Draft Rules",
        caption=f"{route_cycle}, for {consultee}",
        sends="The route's planners are e-mailed. You can come back and add to your response.",
        button="Send the response",
        back=route_cycle.get_absolute_url(),
        case=route_cycle,
        consultee=consultee,
        draft=contents.edition(route_cycle, Edition.Kind.DRAFT),
        assurance_reports=assurance.reports(one.change.revision for one in form.amendments),
        upload=upload,
        uploaded=uploaded,
        preview=preview,
    )


def spreadsheet(request: Request, pk: int) -> FileResponse:
    route_cycle, consultee = _responder(request, pk)
    content = BytesIO(sheet.write(route_cycle, consultee.organisation))
    return FileResponse(
        content, as_attachment=True, filename=f"{slugify(str(route_cycle))}-response.xlsx"
    )


def upload(request: Request, pk: int) -> HttpResponse:
    route_cycle, consultee = _responder(request, pk)
    form, back = forms.SheetForm(request), _address("cycles:respond", route_cycle, consultee)

    def read() -> Done:
        [file] = form.answers["file"]
        form.preview = SheetPreview(request, store.read(file), answers.HEADINGS)
        try:
            _stances(route_cycle, form.preview)
        except BadSheet as bad:
            for fault in bad.faults[:-1]:
                form.add_error(None, str(fault))
            raise Refused(str(bad.faults[-1])) from None
        return Done(f"{back}&{urlencode({'sheet': file.pk, **form.preview.query})}")

    return form_page(
        form,
        read,
        "web/sheet_page.html",
        heading="Upload your response",
        caption=route_cycle,
        intro="You will see what was read before anything is sent.",
        button="Upload and check",
        back=back,
    )


def find_rule(request: Request, pk: int) -> HttpResponse:
    route_cycle, consultee = _responder(request, pk)
    draft, words = contents.edition(route_cycle, Edition.Kind.DRAFT), request.GET.get("q", "")
    assert draft
    page = page_of(request, sections.pages(draft, words=words), 1)
    context = {
        "heading": "Object to a rule that the draft leaves alone",
        "caption": route_cycle,
        "back": _address("cycles:respond", route_cycle, consultee),
        "case": route_cycle,
        "consultee": consultee,
        "words": words,
        "page": page,
        "places": sections.printed(draft, page[0]),
    }
    return render(request, "consultation/cycles/find_rule.html", context)


def object_to(request: Request, pk: int, entry: int) -> HttpResponse:
    route_cycle, consultee = _responder(request, pk)
    version = representations.unchanged_entry(route_cycle, entry)
    said = representations.positions_of(route_cycle, consultee.organisation).get(entry)
    form = forms.ObjectionForm(request, route_cycle, consultee.organisation, said)
    return form_page(
        form,
        lambda: _send(form, route_cycle, consultee, form.new_representations(entry)),
        "consultation/cycles/object.html",
        heading="Object to this rule",
        caption=route_cycle,
        sends="The route's planners are e-mailed, and answer with the Final Rules.",
        button="Send",
        back=_address("cycles:find_rule", route_cycle, consultee),
        places=layout.arrange([layout.Item(version.content)]),
    )


def _stances(route_cycle: Case, preview: SheetPreview) -> dict[int, responses.NewPosition]:
    positions, preview.notes = preview.read(
        lambda table: sheet.read(route_cycle, table, preview.clock)
    )
    return positions


def _responder(request: Request, pk: int) -> tuple[Case, Consultee]:
    """Find the route cycle and the operator. A planner names the operator in the address."""
    user = request.user
    route_cycle = route_cycle_for(request, pk, "respond" if user.is_operator else "enter")
    named = user.organisation_id if user.is_operator else number_in(request, "operator")
    return route_cycle, responses.consultee_for(
        route_cycle, get_object_or_404(Organisation, pk=named)
    )


def _send(
    form: forms.RepresentationForm,
    route_cycle: Case,
    consultee: Consultee,
    given: representations.NewRepresentations,
) -> Done:
    user = form.request.user
    behalf = None if user.is_operator else consultee.organisation
    response = representations.respond(
        user, route_cycle, given, form.source(), on_behalf_of=behalf, seen=form.was_seen
    )
    return Done(route_cycle.get_absolute_url(), receipt(response))


def _address(name: str, route_cycle: Case, consultee: Consultee) -> str:
    return f"{reverse(name, args=[route_cycle.pk])}?operator={consultee.organisation_id}"
