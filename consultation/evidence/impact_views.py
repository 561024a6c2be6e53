"""The impact assessment of a revision: on screen, as a file, and attached as evidence."""

from io import BytesIO

from django import forms
from django.http import FileResponse, Http404
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404

from consultation.cases.positions import number_ranges
from consultation.evidence import keeping_impact
from proposals import impact, sites
from proposals.views.access import visible_proposal
from proposals.views.draft import draft_url
from rulebook.schedules import affected
from tprflow import wording
from tprflow.errors import Refused
from tprflow.files.table import write_csv, write_xlsx
from tprflow.web import fields
from tprflow.web.request import Request
from tprflow.web.submitting import Done, Form, form_page

ROWS_SHOWN = 200


class DayForm(forms.Form):
    day = fields.needed(
        fields.Day("Day to examine", hint="Needed for headways and junction margins.")
    )


def page(request: Request, pk: int, number: int) -> HttpResponseBase:
    proposal, user = visible_proposal(request, pk), request.user
    revision = get_object_or_404(proposal.revisions_for(user), number=number)
    if not affected.is_loaded():
        raise Refused("No train schedules are loaded. An admin loads a CIF file under Rule books.")
    choice = DayForm(request.GET)
    day = choice.cleaned_data["day"] if choice.is_valid() else None
    found = impact.assess(revision, day)
    if "export" in request.GET:
        return _export(request, found)

    def attach() -> Done:
        keeping_impact.attach(user, revision, found, day)
        if revision.submitted_at is None:
            return Done(draft_url(proposal), "The assessment is attached as evidence.")
        return Done(
            proposal.get_absolute_url(), "The assessment is attached, and operators are told."
        )

    return form_page(
        Form(request),
        attach,
        "consultation/evidence/impact.html",
        heading="Timetable impact",
        caption=f"{proposal}: {revision}",
        back=proposal.get_absolute_url(),
        proposal=proposal,
        choice=choice,
        reach=sites.reach(revision),
        reports=[
            (key, impact.TITLES[key], report, report.table(user.organisation)[:ROWS_SHOWN])
            for key, report in found.reports.items()
        ],
        left_out=[(number_ranges(numbers), reason) for reason, numbers in found.left_out.items()],
        nothing_examined=_nothing_examined(),
        can_attach=keeping_impact.can_attach(user, revision, found),
        is_draft=revision.submitted_at is None,
    )


def _nothing_examined() -> str:
    first, last = map(wording.day, affected.dates_covered())
    return (
        "No loaded train matches, so this is not an all-clear. "
        f"The schedules run from {first} to {last}."
    )


def _export(request: Request, found: impact.Assessment) -> FileResponse:
    key, _, ending = request.GET["export"].partition(".")
    if key not in found.reports or ending not in ("csv", "xlsx"):
        raise Http404
    report = found.reports[key]
    write = write_csv if ending == "csv" else write_xlsx
    content = write(report.columns, report.table(request.user.organisation))
    return FileResponse(BytesIO(content), as_attachment=True, filename=f"impact-{key}.{ending}")
