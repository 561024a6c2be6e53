"""A submitted proposal with its consultation, its history and its files."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from consultation.cases import visibility
from consultation.cases.display import offers, positions
from consultation.cases.forms.responses import CommentForm
from consultation.cases.models import Appeal, Case, Comment, Filing, Outcome, Response
from consultation.cases.models.case import Statement
from consultation.cases.services import discussion, overlaps
from consultation.cases.views.access import visible_case
from consultation.cases.workflow import rounds
from consultation.procedures.table import WITHDRAWN
from proposals import assurance, revisions
from proposals.current_rules import CurrentRules
from proposals.models import Change, Proposal, Revision
from proposals.views.access import visible_proposal
from rulebook import editions
from rulebook.content import Content
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.audit.log import events_about
from tprflow.errors import NotAllowed
from tprflow.web.forms import Done, form_page
from tprflow.web.request import Request, download, number_in


@dataclass
class ChangeRow:
    """A change with all that the page says about it."""

    change: Change
    outcomes: list[Outcome]
    rivals: Sequence[Proposal | None] = ()
    has_moved: bool = False
    now: Content | None = None

    @property
    def is_open(self) -> bool:
        """Undecided, or adopted and yet to be published."""
        return all(one.is_adopted and not one.is_settled for one in self.outcomes)


def case_page(request: Request, pk: int) -> HttpResponse:
    proposal = visible_proposal(request, pk)
    if not proposal.number:
        return redirect(proposal)
    case, user = proposal.case, request.user
    submitted = revisions.submitted(proposal, user)
    latest, asked = proposal.revision_for(user), number_in(request, "revision")
    earlier = (one for one in submitted if one.number == asked and one != latest)
    revision = next(earlier, latest)
    assert revision
    consultation = consultation_context(request, case, revision)
    offer = offers.offer_for(
        user, case, consultation["consultees"] if revision == proposal.current else None
    )
    return page_with_discussion(
        request,
        case,
        "consultation/cases/case.html",
        heading=revision.title,
        case=case,
        proposal=proposal,
        is_latest=revision == latest,
        submitted=submitted,
        offer=offer,
        can_discuss="discuss" in offer.actions,
        **consultation,
    )


def page_with_discussion(
    request: Request, case: Case, template: str, /, **context: Any
) -> HttpResponse:
    """Show a case with what every kind has: its timeline, decision, appeals and comments."""
    form, user = CommentForm(request), request.user

    def add_comment() -> Done:
        discussion.comment(user, case, **form.answers)
        return Done(f"{case.get_absolute_url()}#discussion", "Your comment is added.")

    comments = case.comments.select_related("organisation", "entered_by").prefetch_related("files")
    lodged = visibility.appeals(user).filter(case=case)
    lodged = lodged.select_related("case", "organisation", "entered_by")
    return form_page(
        form,
        add_comment,
        template,
        timeline=case.kind.timeline(clock.now(), user),
        comments=[(one, visibility.can_read(user.organisation, one)) for one in comments],
        followers=discussion.followers(case, user),
        decision=getattr(case, "decision", None),
        appeals=[(one, visibility.can_read(user.organisation, one)) for one in lodged],
        open_appeals=[one for one in lodged if not one.ruling],
        **context,
    )


def consultation_context(request: Request, case: Case, revision: Revision) -> dict[str, Any]:
    """One revision, and where each operator stands on it."""
    round = case.rounds.filter(revision=revision).first()
    report = assurance.reports([revision])[revision.pk]
    changes = list(revision.changes.all())
    consultees = rounds.consultees(round)
    linked = Proposal.objects.visible_to(request.user).filter(number__in=revision.related)
    return {
        "revision": revision,
        "round": round,
        "rows": _rows(request.user, case, revision, changes),
        "consultees": consultees,
        "standings": positions.standings(consultees, changes, request.user),
        "evidence": report.evidence,
        "assurance_reports": {revision.pk: report},
        "linked": linked.select_related("case") if revision.related else [],
    }


def history(request: Request, pk: int) -> HttpResponse:
    proposal = visible_proposal(request, pk)
    fields = revisions.history_for(proposal, request.user)
    context = {
        "heading": str(proposal.revision_for(request.user) or proposal.draft),
        "proposal": proposal,
        "events": visibility.redact_events(request.user, events_about(proposal, request.user)),
        "field_changes": sorted(fields, key=lambda change: change.at),
    }
    return render(request, "consultation/cases/history.html", context)


_STATEMENTS: dict[str, tuple[type[Comment | Filing | Response | Appeal], str]] = {
    "comments": (Comment, "case"),
    "filings": (Filing, "case"),
    "responses": (Response, "consultee__round__case"),
    "appeals": (Appeal, "case"),
}


def attachment(request: Request, pk: int, kind: str, holder: int, file: int) -> FileResponse:
    if kind not in _STATEMENTS:
        raise Http404
    (model, path), case = _STATEMENTS[kind], visible_case(request, pk)
    if model in (Comment, Appeal) and not visibility.can_see(request.user, case):
        raise Http404
    return attached_file(request, get_object_or_404(model, pk=holder, **{path: case}), file)


def attached_file(request: Request, said: Statement, file: int) -> FileResponse:
    if not visibility.can_read(request.user.organisation, said):
        raise NotAllowed(f"{said.organisation} marked this file confidential.")
    return download(get_object_or_404(said.files, pk=file))


def _rows(user: User, case: Case, revision: Revision, changes: list[Change]) -> list[ChangeRow]:
    by_change: dict[int, list[Outcome]] = {}
    decided = Outcome.objects.filter(change__revision=revision).exclude(decision=None)
    decided = decided.select_related("carried_to__timetable", "appeal")
    for outcome in decided.prefetch_related(
        "amendments__edition__route", "amendments__edition__timetable"
    ):
        by_change.setdefault(outcome.change_id, []).append(outcome)
    is_live = revision == case.proposed.current and case.stage != WITHDRAWN
    rows = [ChangeRow(change, by_change.get(change.pk, [])) for change in changes]
    still_open = [row for row in rows if is_live and row.is_open]
    if still_open:
        standing = CurrentRules(editions.base_for(case.route, case.proposed.timetable), changes)
        rivals = overlaps.shown_to(user, revision)
        for row in still_open:
            row.rivals = rivals.get(row.change.touches, [])
            row.has_moved, row.now = standing.has_moved(row.change), standing.content(row.change)
    return rows
