"""Submitting, revising and withdrawing a proposal."""

from django.http import HttpResponse
from django.urls import reverse
from django.views.decorators.http import require_POST

from consultation.cases.forms.notices import NoticeForm, WithdrawForm
from consultation.cases.services import notices, overlaps, submissions
from consultation.cases.views.access import case_for, step_page
from consultation.cases.workflow import parties
from proposals import checks, revisions
from proposals.views.access import visible_proposal
from proposals.views.draft import draft_url, shown_draft
from rulebook import editions
from tprflow import wording
from tprflow.web.forms import Done, Form, act_once, form_page
from tprflow.web.request import Request


def submit(request: Request, pk: int) -> HttpResponse:
    proposal, user = visible_proposal(request, pk), request.user
    draft = shown_draft(request, proposal)
    seen = revisions.fingerprint(draft)
    prospective = submissions.case_for(proposal)
    form = (
        Form(request, seen=seen)
        if user.is_operator
        else NoticeForm(request, prospective, draft, seen=seen)
    )

    def send() -> Done:
        notice = form.notice() if isinstance(form, NoticeForm) else None
        case = submissions.submit(user, proposal, notice, seen=form.was_seen)
        due = case.last_running()
        if due is None:
            next_step = "It will be decided with the Final Rules."
        elif notice:
            next_step = notices.on_its_way(notice.operators, due)
        else:
            next_step = f"A planner must acknowledge it and notify other operators by {due}."
        return Done(case.get_absolute_url(), f"Submitted as {case}. {next_step}")

    findings = checks.run(draft)
    return form_page(
        form,
        send,
        "consultation/cases/submit.html",
        heading="Check and submit",
        caption=draft,
        back=draft_url(proposal),
        proposal=proposal,
        revision=draft,
        changes=draft.changes.all(),
        evidence=revisions.evidence_of(draft),
        findings=findings,
        is_ready=not any(finding.blocks for finding in findings),
        rivals={one for many in overlaps.shown_to(user, draft).values() for one in many},
        case=prospective,
        term=notices.term_for(prospective),
        edition=editions.base_for(proposal.route, proposal.timetable),
    )


@require_POST
def revise(request: Request, pk: int) -> HttpResponse:
    case = case_for(request, pk, "revise")

    def start() -> Done:
        submissions.start_revision(request.user, case)
        advice = (
            "Until you submit this revision, operators see the last one and its deadlines run on."
        )
        return Done(reverse("proposals:draft", args=[pk]), advice)

    return act_once(request, start)


def withdraw(request: Request, pk: int) -> HttpResponse:
    case = case_for(request, pk, "withdraw")
    form = WithdrawForm(request)

    def send() -> str:
        submissions.withdraw(request.user, case, **form.answers)
        return f"{case} is withdrawn."

    told = wording.listing([*parties.notified(case), "the route's planners"])
    return step_page(
        case,
        form,
        send,
        heading=f"Withdraw {case}",
        sends=f"This e-mails {told}. It cannot be undone, and the number is not used again.",
        button="Withdraw the proposal",
        warning=True,
    )
