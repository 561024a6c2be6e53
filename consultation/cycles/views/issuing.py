"""Issuing Draft and Final Rules: checklist, preview, publish."""

from functools import partial

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from consultation.cases import steps
from consultation.cases.models import Case, Cycle
from consultation.cycles import checklist, draft_rules, final_rules
from consultation.cycles.forms.issuing import IssueAllForm, IssueForm
from consultation.cycles.views.access import revision_or_404
from consultation.procedures.cycle import BEFORE_DRAFT, REVISION
from consultation.publishing.commentary import Form
from consultation.publishing.items import Item
from consultation.publishing.views.publish import preview_page, settle_page
from tprflow import wording
from tprflow.audit.log import digest
from tprflow.errors import Refused, Stale
from tprflow.web.request import Request, admin_only
from tprflow.web.submitting import Done, form_page


def _items(revision: Case) -> list[Item]:
    is_draft = revision.stage in BEFORE_DRAFT
    return draft_rules.items(revision, None) if is_draft else final_rules.items(revision)


def issue(request: Request, pk: int, action: str) -> HttpResponseBase:
    """The checklist, which planners can read too; then, for an admin, the preview."""
    revision, user, is_draft = revision_or_404(pk), request.user, action == "draft"
    if not user.is_admin:
        revision.route.require_planner(user, "see this checklist, apart from an admin")
    if is_draft != (revision.stage in BEFORE_DRAFT) or revision.stage.key in ("decided", "closed"):
        raise Stale(f"That is not the next edition. The stage is “{revision.stage.title}”.")
    choices = IssueForm(request.GET or None, revision, is_draft=is_draft)
    if choices.is_valid() and "edit" not in request.GET:
        try:
            return _preview(request, revision, choices, is_draft)
        except Refused as refusal:
            choices.add_error(None, str(refusal))
    items = _items(revision)
    context = {
        "heading": f"Before the {'Draft' if is_draft else 'Final'} Rules",
        "caption": revision,
        "back": revision.get_absolute_url(),
        "checks": (checklist.before_draft if is_draft else checklist.before_final)(revision, items),
        "items": items,
        "settle_at": revision,
        "form": choices,
        "not_yet": steps.why_not(user, revision, action),
    }
    return render(request, "consultation/cycles/issue.html", context)


def _preview(
    request: Request, revision: Case, choices: IssueForm, is_draft: bool
) -> HttpResponseBase:
    user, form = request.user, Form(choices.cleaned_data["form"])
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
    revisions = Case.objects.filter(procedure_key=REVISION.key, timetable=cycle.timetable)
    ready = {
        one: _items(one)
        for one in revisions.order_by("route__name")
        if not steps.why_not(user, one, "draft")
    }
    state = digest([[item.change.pk, item.state] for items in ready.values() for item in items])
    form = IssueAllForm(request, list(ready), seen=state)

    def send() -> Done:
        if form.was_seen != state:
            raise Stale("The proposals have changed since you opened this page. Check them again.")
        chosen = list(form.answers["revisions"])
        issued = draft_rules.issue_all(user, chosen, form=Form(form.answers["form"]))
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
        routes=[(one, items, checklist.before_draft(one, items)) for one, items in ready.items()],
    )


def settle(request: Request, pk: int, change: int) -> HttpResponse:
    revision = revision_or_404(pk)
    name = "cycles:draft" if revision.stage in BEFORE_DRAFT else "cycles:final"
    laying = partial(_items, revision)
    return settle_page(request, revision.route, laying, change, reverse(name, args=[pk]))
