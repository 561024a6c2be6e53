from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from consultation.cases.models import Case
from consultation.cases.views.access import visible_case
from consultation.evidence import adding, announcing, assuring
from consultation.evidence.forms import AssessmentForm, LateEvidenceForm
from proposals.assurance import Report
from proposals.views.access import stop_for, visible_proposal
from proposals.views.draft import draft_url
from tprflow import wording
from tprflow.web.request import Request, page_of
from tprflow.web.submitting import Done, form_page


def add(request: Request, pk: int) -> HttpResponse:
    case = visible_case(request, pk)
    stop_for(request, adding.why_not(request.user, case))
    form = LateEvidenceForm(request)

    def save() -> Done:
        adding.add(request.user, case, **form.answers)
        return Done(case.get_absolute_url(), f"Added {wording.listing(form.answers['files'])}.")

    return form_page(
        form,
        save,
        heading="Add evidence",
        caption=case,
        intro="It stays on the record, marked as added after submission.",
        sends=_sends(case),
        button="Add and send",
        back=case.get_absolute_url(),
    )


def assess(request: Request, pk: int, number: int) -> HttpResponse:
    proposal = visible_proposal(request, pk)
    revision = get_object_or_404(proposal.revisions_for(request.user), number=number)
    stop_for(request, assuring.why_not(request.user, revision))
    report = Report(revision)
    page = page_of(request, report.calculations)
    form = AssessmentForm(request, report, page)
    back = proposal.get_absolute_url() if revision.submitted_at else draft_url(proposal)

    def save() -> Done:
        assuring.assess(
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


def _sends(case: Case) -> str:
    operators = announcing.operators(case)
    planners = f"the {case.route} planners"
    return f"This e-mails {wording.listing([*operators, planners])}."
