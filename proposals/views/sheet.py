"""Many running times at once."""

from io import BytesIO

from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from proposals import drafting, sheets
from proposals.forms.tables import SheetForm
from proposals.methodology import bulk
from proposals.views.draft import next_url
from rulebook.models import Edition
from tprflow import wording
from tprflow.files.table import write_csv, write_xlsx
from tprflow.web.request import Request
from tprflow.web.submitting import Done, form_page

_PAGE = "proposals/sheet.html"


def page(request: Request, edition_pk: int) -> HttpResponse:
    edition = get_object_or_404(Edition, pk=edition_pk)
    drafting.require_proposer(request.user, edition.route)
    form = SheetForm(request, edition)
    context = {
        "heading": "Many running times at once",
        "caption": edition,
        "back": reverse("proposals:start", args=[edition.pk], query=request.GET),
    }
    if not form.is_valid() or "previewed" not in request.POST:
        return render(request, _PAGE, {"form": form, **context})

    def save() -> Done:
        assert form.preview
        chosen, seen = form.answers["draft"], request.POST["previewed"]
        evidence = form.evidence() if form.answers["keep"] else None
        proposal = sheets.propose(
            request.user, edition, chosen, form.preview, seen=seen, evidence=evidence
        )
        message = f"Saved {wording.count(len(form.preview.changes), 'change')} in the draft."
        return Done(next_url(proposal, is_new=not chosen), message)

    return form_page(form, save, _PAGE, **context)


def template(request: Request, extension: str) -> FileResponse:
    if extension not in ("csv", "xlsx"):
        raise Http404
    write = write_csv if extension == "csv" else write_xlsx
    content = BytesIO(write(bulk.TEMPLATE_HEADER, bulk.EXAMPLE_ROWS))
    return FileResponse(content, as_attachment=True, filename=f"running-times.{extension}")
