"""Issuing Draft and Final Rules: checklist, preview, publish."""

from functools import partial

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from consultation.cases.models import Case, Cycle
from consultation.cases.views.access import visible_case
from consultation.cases.workflow import steps
from consultation.cycles import draft_rules, final_rules, next_edition
from consultation.cycles.forms import IssueAllForm, IssueForm
from consultation.publishing.commentary import Length
from consultation.publishing.views import preview_page, settle_page
from rulebook import editions
from rulebook.review.services import correctable
from tprflow import wording
from tprflow.errors import Refused
from tprflow.web.forms import Done, form_page
from tprflow.web.request import Request, admin_only


def issue(request: Request, pk: int, action: str) -> HttpResponseBase:
    """Show the checklist, which planners can read too, and then show an admin the preview."""
    route_cycle, user, is_draft = visible_case(request, pk), request.user, action == "draft"
    next_edition.require_next(user, route_cycle, is_draft=is_draft)
    choices = IssueForm(request.GET or None, route_cycle, is_draft=is_draft)
    if choices.is_valid() and "edit" not in request.GET:
        try:
            return _preview(request, route_cycle, choices, is_draft)
        except Refused as refusal:
            choices.add_error(None, str(refusal))
    plan = next_edition.planned_amendments(route_cycle)
    base = editions.base_for(route_cycle.route, route_cycle.timetable)
    context = {
        "heading": f"Before the {'Draft' if is_draft else 'Final'} Rules",
        "caption": route_cycle,
        "back": route_cycle.get_absolute_url(),
        "checks": next_edition.checks(route_cycle, plan),
        "plan": plan,
        "settle_at": route_cycle,
        "base": base,
        "unchecked": base and correctable().get(base),
        "form": choices,
        "not_yet": steps.why_not(user, route_cycle, action),
    }
    return render(request, "consultation/cycles/issue.html", context)


def _preview(
    request: Request, route_cycle: Case, choices: IssueForm, is_draft: bool
) -> HttpResponseBase:
    user, length = request.user, Length(choices.cleaned_data["form"])
    if is_draft:
        cases = list(choices.cleaned_data["cases"])
        letter = draft_rules.preview(user, route_cycle, cases, length=length)
        publish = partial(draft_rules.issue, user, route_cycle, cases, length=length)
        return preview_page(request, letter, draft_rules.audience(route_cycle), publish)
    letter = final_rules.preview(user, route_cycle, length=length)
    publish = partial(final_rules.issue, user, route_cycle, length=length)
    return preview_page(request, letter, final_rules.audience(route_cycle), publish)


@admin_only
def issue_all(request: Request, pk: int) -> HttpResponse:
    cycle, user = get_object_or_404(Cycle, pk=pk), request.user
    ready = {
        one: next_edition.planned_amendments(one)
        for one in next_edition.ready_for_draft(user, cycle)
    }
    form = IssueAllForm(request, list(ready), seen=next_edition.state_of(ready))

    def send() -> Done:
        chosen, length = list(form.answers["route_cycles"]), Length(form.answers["form"])
        issued = next_edition.issue_drafts(user, cycle, chosen, length=length, seen=form.was_seen)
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
        routes=[(one, plan, next_edition.checks(one, plan)) for one, plan in ready.items()],
    )


def settle(request: Request, pk: int, change: int) -> HttpResponse:
    route_cycle = visible_case(request, pk)
    name = "cycles:draft" if next_edition.is_before_draft(route_cycle) else "cycles:final"
    make_plan = partial(next_edition.planned_amendments, route_cycle)
    return settle_page(request, route_cycle.route, make_plan, change, reverse(name, args=[pk]))
