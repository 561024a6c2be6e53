"""What an edition changed, and what an entry has said."""

from io import BytesIO

from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, render

from consultation.publishing import documents, edition_appeals
from proposals.models import Proposal
from rulebook.models import Entry
from rulebook.views.books import edition_or_404
from tprflow import clock
from tprflow.web.request import Request


def changes(request: Request, route: str, year: int, version: str) -> HttpResponse:
    edition = edition_or_404(route, year, version)
    amendments = edition.amendments.select_related("change__revision__proposal", "change__base")
    closes_at, user = edition_appeals.closes_at(edition), request.user
    context = {
        "heading": f"What changed in {edition}",
        "edition": edition,
        "amendments": amendments,
        "closes_at": closes_at,
        "can_appeal": user.is_operator and closes_at and clock.now() < closes_at,
        "can_determine": edition.route.is_planned_by(user),
        "appeals": [(one, one.is_readable_by(user.organisation)) for one in edition.appeals.all()],
    }
    return render(request, "consultation/publishing/changes.html", context)


def commentary(request: Request, route: str, year: int, version: str) -> FileResponse:
    edition = edition_or_404(route, year, version)
    content = BytesIO(documents.commentary_pdf(edition))
    return FileResponse(content, filename=documents.commentary_name(edition))


def entry(request: Request, pk: int) -> HttpResponse:
    subject = get_object_or_404(Entry, pk=pk)
    placements = subject.placements.select_related(
        "edition__route", "edition__timetable", "version__source__file"
    ).order_by("-edition__timetable__year", "-edition__major", "-edition__minor")
    amendments = subject.amendments.select_related("edition", "change__revision__proposal")
    causes = {one.edition_id: one for one in amendments}
    last = subject.versions.latest("pk").content
    told = Proposal.objects.visible_to(request.user).filter(shared__changes__base__entry=subject)
    context = {
        "heading": f"{last.place_name}: {last.kind.label}",
        "caption": f"{subject.route}, history of one entry",
        "rows": [(one, causes.get(one.edition_id)) for one in placements],
        "deletions": [one for one in amendments if one.after is None],
        "proposals": told.select_related("case", "shared"),
    }
    return render(request, "consultation/publishing/entry.html", context)
