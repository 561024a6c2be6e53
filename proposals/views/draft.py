"""A draft's task list, its reasons and its evidence."""

from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from proposals import assurance, checks, drafts, revisions
from proposals.forms.statement import DwellReviewForm, EvidenceForm, StatementForm
from proposals.models import Evidence, Proposal, Revision
from proposals.views.access import visible_proposal
from rulebook import editions
from tprflow import wording
from tprflow.errors import NotAllowed
from tprflow.web.forms import Done, Form, act_once, form_page
from tprflow.web.request import Request, download


def draft_url(proposal: Proposal) -> str:
    return reverse("proposals:draft", args=[proposal.pk])


def next_url(proposal: Proposal, *, is_new: bool) -> str:
    """Where to go after adding changes: a new proposal needs its reasons."""
    return reverse("proposals:details", args=[proposal.pk]) if is_new else draft_url(proposal)


def shown_draft(request: Request, proposal: Proposal) -> Revision:
    """Return the draft. If a colleague has just submitted it, a posted form keeps its text."""
    if request.method == "POST" and proposal.is_written_by(request.user) and proposal.current:
        return proposal.draft or proposal.current
    return drafts.open_draft(request.user, proposal)


def overview(request: Request, pk: int) -> HttpResponse:
    proposal = visible_proposal(request, pk)
    draft = proposal.revisions_for(request.user).filter(submitted_at=None).first()
    if draft is None:
        return redirect(proposal)
    findings, changes = checks.run(draft), list(draft.changes.all())
    context = {
        "heading": str(draft),
        "proposal": proposal,
        "revision": draft,
        "changes": changes,
        "has_dwell_review": draft.dwell_review or checks.reviews_dwells(changes),
        "can_assure": not assurance.why_not(request.user, draft),
        "evidence": revisions.evidence_of(draft),
        "findings": findings,
        "unready": {one.part for one in findings if one.blocks or one.part == "dwell_review"},
        "edition": editions.base_for(proposal.route, proposal.timetable),
        "editable": proposal.is_written_by(request.user),
    }
    return render(request, "proposals/draft.html", context)


def details(request: Request, pk: int) -> HttpResponse:
    proposal = visible_proposal(request, pk)
    draft = shown_draft(request, proposal)
    form = StatementForm(request, draft)

    def save() -> Done:
        drafts.describe(request.user, proposal, seen=form.was_seen, **form.answers)
        if form.is_going_on:
            return Done(reverse("cases:submit", args=[pk]))
        return Done(draft_url(proposal), "The draft is saved.")

    return form_page(
        form,
        save,
        "proposals/details.html",
        heading="Reasons and sources",
        caption=f"Draft for the {proposal.route} route",
        back=draft_url(proposal),
        attached=revisions.evidence_of(draft),
    )


def dwell_review(request: Request, pk: int) -> HttpResponse:
    proposal = visible_proposal(request, pk)
    form = DwellReviewForm(request, shown_draft(request, proposal))

    def save() -> Done:
        drafts.describe(request.user, proposal, seen=form.was_seen, **form.answers)
        return Done(draft_url(proposal), "The draft is saved.")

    return form_page(
        form,
        save,
        heading="Dwell review",
        intro="Record the review that the change to a dwell comes from. Operators can read this.",
        button="Save draft",
        back=draft_url(proposal),
    )


def attach(request: Request, pk: int) -> HttpResponse:
    proposal = visible_proposal(request, pk)
    shown_draft(request, proposal)
    form = EvidenceForm(request)

    def save() -> Done:
        drafts.attach(request.user, proposal, **form.answers)
        return Done(draft_url(proposal), f"Attached {wording.listing(form.answers['files'])}.")

    return form_page(
        form,
        save,
        heading="Attach evidence",
        intro="Every operator can open the evidence once the proposal is notified.",
        button="Attach",
        back=draft_url(proposal),
    )


@require_POST
def detach(request: Request, pk: int, evidence_pk: int) -> HttpResponse:
    proposal = visible_proposal(request, pk)
    evidence = get_object_or_404(Evidence, pk=evidence_pk, revision__proposal=proposal)

    def remove() -> Done:
        drafts.detach(request.user, proposal, evidence)
        return Done(draft_url(proposal), f"Removed {evidence}.")

    return act_once(request, remove)


def evidence_file(request: Request, pk: int, evidence_pk: int) -> FileResponse:
    proposal = visible_proposal(request, pk)
    evidence = get_object_or_404(Evidence, pk=evidence_pk, revision__proposal=proposal)
    if not evidence.is_open_to(request.user):
        raise NotAllowed("This file belongs to a revision that has not been opened to you.")
    return download(evidence.file)


def discard(request: Request, pk: int) -> HttpResponse:
    proposal = visible_proposal(request, pk)
    draft = drafts.open_draft(request.user, proposal)

    def remove() -> Done:
        drafts.discard(request.user, proposal)
        where = proposal.get_absolute_url() if proposal.number else reverse("home")
        return Done(where, "The draft is discarded.")

    return form_page(
        Form(request),
        remove,
        heading="Discard this draft?",
        caption=str(draft),
        intro="This cannot be undone. Anything already submitted stays as it is.",
        button="Discard the draft",
        warning=True,
        back=draft_url(proposal),
    )
