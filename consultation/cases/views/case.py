"""A submitted proposal with its consultation, its history and its files."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from consultation.cases.display import offers, positions, timeline
from consultation.cases.forms.responses import CommentForm
from consultation.cases.models import (
    Appeal,
    Case,
    Comment,
    Filing,
    Outcome,
    Response,
)
from consultation.cases.models.case import Statement
from consultation.cases.services import appeals, decisions, discussion, overlaps
from consultation.cases.views.access import case_of, visible_case
from consultation.cases.workflow import rounds
from proposals import assurance, revisions
from proposals.current_rules import CurrentRules
from proposals.models import Change, Proposal, Revision
from proposals.views.access import visible_proposal
from rulebook import editions
from rulebook.content import Content
from tprflow import clock
from tprflow.audit.log import events_about
from tprflow.compiled import compiled
from tprflow.errors import NotAllowed
from tprflow.related import link
from tprflow.web.forms import Done, form_page
from tprflow.web.request import Request, download, number_in


@dataclass
class Row:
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


def page(request: Request, pk: int) -> HttpResponse:
    proposal = visible_proposal(request, pk)
    if not proposal.number:
        return redirect(proposal)
    case, user = case_of(proposal), request.user
    submitted = revisions.submitted(proposal, user)
    latest, asked = proposal.revision_for(user), number_in(request, "revision")
    earlier = (one for one in submitted if one.number == asked and one != latest)
    revision = next(earlier, latest)
    assert revision
    revision.proposal = proposal
    consultation = consultation_context(request, case, revision)
    offer = offers.to(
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
    """What the page of every case has: its timeline, its decision and its comments."""
    form, user = CommentForm(request), request.user

    def add_comment() -> Done:
        discussion.comment(user, case, **form.answers)
        return Done(f"{case.get_absolute_url()}#discussion", "Your comment is added.")

    comments = discussion.comments(case)
    return form_page(
        form,
        add_comment,
        template,
        timeline=timeline.steps_of(case, clock.now(), user),
        comments=[(one, one.is_readable_by(user.organisation)) for one in comments],
        followers=discussion.followers(case, user, comments),
        **decision_context(request, case),
        **context,
    )


def consultation_context(request: Request, case: Case, revision: Revision) -> dict[str, Any]:
    """One revision, and where each operator stands on it."""
    round = rounds.of_revision(case, revision.pk)
    report = assurance.reports([revision])[revision.pk]
    changes = list(revision.changes.all())
    consultees = rounds.consultees(round)
    linked = Proposal.objects.visible_to(request.user).filter(number__in=revision.related)
    return {
        "revision": revision,
        "round": round,
        "rows": _rows(request, case, revision, changes),
        "consultees": consultees,
        "standings": positions.standings(consultees, changes, request.user),
        "evidence": report.evidence,
        "assurance_reports": {revision.pk: report},
        "linked": linked.select_related("case") if revision.related else [],
    }


def _rows(request: Request, case: Case, revision: Revision, changes: list[Change]) -> list[Row]:
    by_change: dict[int, list[Outcome]] = {}
    decided = _decided(revision) if hasattr(case, "decision") else []
    link(decided, "change", changes)
    for outcome in decided:
        by_change.setdefault(outcome.change_id, []).append(outcome)
    is_live = revision == case.proposed.current and case.stage.key != "withdrawn"
    rows = [Row(change, by_change.get(change.pk, [])) for change in changes]
    still_open = [row for row in rows if is_live and row.is_open]
    if still_open:
        standing = CurrentRules(editions.standing(case.route, case.proposed.timetable), changes)
        rivals = overlaps.shown_to(request.user, revision)
        for row in still_open:
            row.rivals = rivals.get(row.change.touches, [])
            row.has_moved, row.now = standing.has_moved(row.change), standing.content(row.change)
    return rows


@compiled
def _decided(revision: Revision) -> QuerySet[Outcome]:
    decided = Outcome.objects.filter(change__revision=revision).exclude(decision=None)
    related = decided.select_related("carried_to__timetable", "appeal")
    return related.prefetch_related("amendments__edition__route", "amendments__edition__timetable")


def decision_context(request: Request, case: Case) -> dict[str, Any]:
    context: dict[str, Any] = {}
    if hasattr(case, "decision"):
        [case.decision] = decisions.of(case)
        context["decision"] = case.decision
    if case.proposal_id or case.shows_all_to(request.user):
        lodged = case.appeals.select_related("organisation", "entered_by")
        context["appeals"] = [
            (one, one.is_readable_by(request.user.organisation)) for one in lodged
        ]
        context["open_appeals"] = [one for one in lodged if not one.ruling]
    return context


def history(request: Request, pk: int) -> HttpResponse:
    proposal = visible_proposal(request, pk)
    fields = revisions.history_for(proposal, request.user)
    context = {
        "heading": str(proposal.revision_for(request.user) or proposal.draft),
        "proposal": proposal,
        "events": appeals.events_as_shown(events_about(proposal, request.user), request.user),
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
    if model in (Comment, Appeal) and case.number and not case.shows_all_to(request.user):
        raise Http404
    return attached_file(request, get_object_or_404(model, pk=holder, **{path: case}), file)


def attached_file(request: Request, said: Statement, file: int) -> FileResponse:
    if not said.is_readable_by(request.user.organisation):
        raise NotAllowed(f"{said.organisation} marked this file confidential.")
    return download(get_object_or_404(said.files, pk=file))
