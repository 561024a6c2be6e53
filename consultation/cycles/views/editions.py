"""Issuing Draft and Final Rules: checklist, preview, publish."""

from functools import partial

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from consultation.cases.models import Case, Cycle
from consultation.cases.workflow import steps
from consultation.cycles import draft_rules, final_rules, next_edition
from consultation.cycles.forms import IssueAllForm, IssueForm
from consultation.cycles.views.route_cycle import revision_or_404
from consultation.publishing.commentary import Length
from consultation.publishing.views import preview_page, settle_page
from rulebook import editions
from rulebook.review.services import correctable
from tprflow import wording
from tprflow.errors import Refused
from tprflow.web.forms import Done, form_page
from tprflow.web.request import Request, admin_only


def issue(request: Request, pk: int, action: str) -> HttpResponseBase:
    """The checklist, which planners can read too; then, for an admin, the preview."""
    revision, user, is_draft = revision_or_404(pk), request.user, action == "draft"
    next_edition.require_next(user, revision, is_draft=is_draft)
    choices = IssueForm(request.GET or None, revision, is_draft=is_draft)
    if choices.is_valid() and "edit" not in request.GET:
        try:
            return _preview(request, revision, choices, is_draft)
        except Refused as refusal:
            choices.add_error(None, str(refusal))
    items, base = (
        next_edition.items(revision),
        editions.standing(revision.route, revision.timetable),
    )
    context = {
        "heading": f"Before the {'Draft' if is_draft else 'Final'} Rules",
        "caption": revision,
        "back": revision.get_absolute_url(),
        "checks": next_edition.checks(revision, items),
        "items": items,
        "settle_at": revision,
        "base": base,
        "unchecked": base and correctable().get(base),
        "form": choices,
        "not_yet": steps.why_not(user, revision, action),
    }
    return render(request, "consultation/cycles/issue.html", context)


def _preview(
    request: Request, revision: Case, choices: IssueForm, is_draft: bool
) -> HttpResponseBase:
    user, form = request.user, Length(choices.cleaned_data["form"])
    if is_draft:
        cases = list(choices.cleaned_data["cases"])
        letter = draft_rules.preview(user, revision, cases, form=form)
        publish = partial(draft_rules.issue, user, revision, cases, form=form)
        return preview_page(request, letter, draft_rules.audience(revision), publish)
    letter = final_rules.preview(user, revision, form=form)
    publish = partial(final_rules.issue, user, revision, form=form)
    return preview_page(request, letter, final_rules.audience(revision), publish)


@admin_only
def issue_all(request: Request, pk: int) -> HttpResponse:
    cycle, user = get_object_or_404(Cycle, pk=pk), request.user
    ready = {one: next_edition.items(one) for one in next_edition.ready_for_draft(user, cycle)}
    form = IssueAllForm(request, list(ready), seen=next_edition.state_of(ready))

    def send() -> Done:
        chosen, wanted = list(form.answers["revisions"]), Length(form.answers["form"])
        issued = next_edition.issue_drafts(user, cycle, chosen, form=wanted, seen=form.was_seen)
        return Done(cycle.get_absolute_url(), f"Issued {wording.listing(issued)}.")

    return form_page(
        form,
        send,
        "consultation/cycles/issue_all.html",
        heading="Issue the Draft Rules for several routes",
        caption=cycle,
        sends="This e-mails each ticked route's operators. A published edition cannot be changed.",
        button="Issue the Draft Rules",
        back=cycle.get_absolute_url(),
        routes=[(one, items, next_edition.checks(one, items)) for one, items in ready.items()],
    )


def settle(request: Request, pk: int, change: int) -> HttpResponse:
    revision = revision_or_404(pk)
    name = "cycles:draft" if next_edition.is_before_draft(revision) else "cycles:final"
    laying = partial(next_edition.items, revision)
    return settle_page(request, revision.route, laying, change, reverse(name, args=[pk]))
