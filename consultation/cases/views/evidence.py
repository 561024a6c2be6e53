"""Adding evidence to a proposal, assuring it, and assessing its impact."""

from io import BytesIO

from django.http import FileResponse, Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404

from consultation.cases.display.positions import number_ranges
from consultation.cases.forms.evidence import AssessmentForm, DayForm, LateEvidenceForm
from consultation.cases.models import Case
from consultation.cases.services import evidence
from consultation.cases.views.access import step_page, visible_case
from proposals import impact, locations
from proposals.assurance import Report
from proposals.views.access import stop_for, visible_proposal
from proposals.views.draft import draft_url
from rulebook.schedules import affected
from tprflow import wording
from tprflow.errors import Refused
from tprflow.files.table import write_csv, write_xlsx
from tprflow.web.forms import Done, Form, form_page
from tprflow.web.request import Request, page_of

ROWS_SHOWN = 200  # of each impact report; the export has them all


def add(request: Request, pk: int) -> HttpResponse:
    case = visible_case(request, pk)
    stop_for(request, evidence.why_not_add(request.user, case))
    form = LateEvidenceForm(request)

    def send() -> str:
        evidence.add(request.user, case, **form.answers)
        return f"Added {wording.listing(form.answers['files'])}."

    return step_page(
        case,
        form,
        send,
        heading="Add evidence",
        caption=case,
        intro="It stays on the record, marked as added after submission.",
        sends=_sends(case),
        button="Add and send",
    )


def assess(request: Request, pk: int, number: int) -> HttpResponse:
    proposal = visible_proposal(request, pk)
    revision = get_object_or_404(proposal.revisions_for(request.user), number=number)
    stop_for(request, evidence.why_not_assess(request.user, revision))
    report = Report(revision)
    page = page_of(request, report.calculations)
    form = AssessmentForm(request, report, page)
    back = proposal.get_absolute_url() if revision.submitted_at else draft_url(proposal)

    def save() -> Done:
        evidence.assess(
            request.user, proposal, revision_number=number, seen=form.was_seen, **form.marks()
        )
        return Done(back, f"The assessment is recorded. The result is: {Report(revision).verdict}.")

    return form_page(
        form,
        save,
        "consultation/evidence/assess.html",
        heading="Quality assurance",
        caption=f"{proposal}: {revision}",
        proposal=proposal,
        revision=revision,
        evidence=report.evidence,
        page=page,
        sends=revision.submitted_at and _sends(proposal.case),
        button="Record the assessment",
        back=back,
    )


def impact_page(request: Request, pk: int, number: int) -> HttpResponseBase:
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
        evidence.attach_impact(user, revision, found, day)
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
        reach=locations.reach(revision),
        reports=[
            (key, impact.TITLES[key], report, report.table(user.organisation)[:ROWS_SHOWN])
            for key, report in found.reports.items()
        ],
        left_out=[(number_ranges(numbers), reason) for reason, numbers in found.left_out.items()],
        nothing_examined=_nothing_examined(),
        can_attach=evidence.can_attach_impact(user, revision, found),
        is_draft=revision.submitted_at is None,
    )


def _nothing_examined() -> str:
    first, last = map(wording.day, affected.dates_covered())
    return (
        "No loaded train matches, so this is not an all-clear. "
        f"The schedules run from {first} to {last}."
    )


def _export(request: Request, found: impact.Impact) -> FileResponse:
    key, _, ending = request.GET["export"].partition(".")
    if key not in found.reports or ending not in ("csv", "xlsx"):
        raise Http404
    report = found.reports[key]
    write = write_csv if ending == "csv" else write_xlsx
    content = write(report.columns, report.table(request.user.organisation))
    return FileResponse(BytesIO(content), as_attachment=True, filename=f"impact-{key}.{ending}")


def _sends(case: Case) -> str:
    operators = evidence.operators_told(case)
    planners = f"the {case.route} planners"
    return f"This e-mails {wording.listing([*operators, planners])}."
