"""What an edition changed."""

from io import BytesIO

from django.http import FileResponse, HttpResponse
from django.shortcuts import render

from consultation.cases import appeals
from consultation.cases.models import Case
from consultation.publishing import documents
from consultation.publishing.views.appeals import can_lodge
from rulebook.views.books import edition_or_404
from tprflow.web.request import Request


def changes(request: Request, route: str, year: int, version: str) -> HttpResponse:
    edition = edition_or_404(route, year, version)
    amendments = edition.amendments.select_related("change__revision__proposal", "change__base")
    closes_at, user = appeals.closes_at(edition), request.user
    context = {
        "heading": f"What changed in {edition}",
        "back": edition.get_absolute_url(),
        "edition": edition,
        "amendments": amendments,
        "for_requests": Case.objects.filter(srts__edition=edition).distinct().order_by("pk"),
        "closes_at": closes_at,
        "can_appeal": can_lodge(user, edition),
        "can_determine": edition.route.is_planned_by(user),
        "appeals": [(one, one.is_readable_by(user.organisation)) for one in edition.appeals.all()],
    }
    return render(request, "consultation/publishing/changes.html", context)


def commentary(request: Request, route: str, year: int, version: str) -> FileResponse:
    edition = edition_or_404(route, year, version)
    content = BytesIO(documents.commentary_pdf(edition))
    return FileResponse(content, as_attachment=True, filename=documents.commentary_name(edition))
