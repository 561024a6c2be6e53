"""The list of proposals, and submitting, revising and withdrawing one."""

from django.db.models import Case as Choice
from django.db.models import (
    Exists,
    F,
    FilteredRelation,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    Value,
    When,
)
from django.db.models.functions import Lower
from django.db.models.lookups import GreaterThan, LessThan
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.views.decorators.http import require_POST

from consultation.cases.forms.notices import NoticeForm, WithdrawForm
from consultation.cases.models import Deadline
from consultation.cases.services import notices, overlaps, submissions
from consultation.cases.views.access import case_for
from consultation.cases.workflow import parties
from consultation.procedures.change import CHANGE
from consultation.procedures.cycle import CYCLE_PROPOSAL
from consultation.procedures.table import CLOSED, NEW, WITHDRAWN
from proposals import checks, revisions
from proposals.models import Proposal
from proposals.views.access import visible_proposal
from proposals.views.draft import draft_url, shown_draft
from rulebook import editions
from rulebook.models import Route
from tprflow import wording
from tprflow.accounts.models import Organisation, User
from tprflow.compiled import compiled
from tprflow.web.forms import Done, Form, act_once, form_page
from tprflow.web.lists import Column, Filter, containing, list_page, one_of
from tprflow.web.pagination import BlanksLast, Part
from tprflow.web.request import Request

# The list of proposals.


_ENDS = (CLOSED, WITHDRAWN)
_UNDER_WAY = [one for one in (*CHANGE.stages, *CYCLE_PROPOSAL.stages) if one not in (NEW, *_ENDS)]
_STAGES = {one.key: one.title for one in (*_UNDER_WAY, *_ENDS)}


def _by_proposer() -> list[Part]:
    """The infrastructure manager makes most of them."""
    manager, name = Organisation.infrastructure_manager(), Lower("organisation__name")
    named = Lower(Value(manager.name))
    return [
        Part(Q(LessThan(name, named)), [name]),
        Part(Q(organisation=manager)),
        Part(Q(GreaterThan(name, named)), [name]),
    ]


def _by_stage() -> list[Part]:
    return [Part(_at_stage(key)) for key in ("draft", *_STAGES)]


def _by_end_of_stage() -> list[Part]:
    """Each with the last of its running deadlines, so that their index gives the order."""
    running = Deadline.objects.running()
    due, pk = OuterRef("timed__due_at"), OuterRef("timed__pk")
    later = running.filter(Q(due_at__gt=due) | Q(due_at=due, pk__gt=pk), case=OuterRef("case"))
    return [
        Part(Q(~Exists(later), timed__due_at__isnull=False), ["timed__due_at"]),
        Part(Q(~Exists(running.filter(case=OuterRef("case")))), is_blank=True),
    ]


_COLUMNS = [
    Column("Number", lambda row: row.number, ["route__series", BlanksLast("serial")]),
    Column("Title", lambda row: row.title, [Lower("title")]),
    Column("Route", lambda row: row.route, [Lower("route__name")]),
    Column("Proposer", lambda row: row.organisation, _by_proposer),
    Column("Stage", lambda row: row.case.stage.title if row.number else "Draft", _by_stage),
    Column("Stage ends", lambda row: row.due_at, _by_end_of_stage),
]


def route_filter() -> Filter:
    return one_of("route", "Route", "route__slug", dict(Route.objects.values_list("slug", "name")))


def proposal_list(request: Request) -> HttpResponseBase:
    proposers = dict(Organisation.objects.values_list("pk", "name"))
    filters = [
        containing("Number or title", "number", "title"),
        route_filter(),
        one_of("proposer", "Proposer", "organisation", proposers),
        Filter("stage", "Stage", _at_stage, {"draft": "Draft"} | _STAGES),
    ]
    return list_page(
        request,
        "consultation/cases/list.html",
        _rows(request.user),
        heading="Proposals",
        columns=_COLUMNS,
        filters=filters,
    )


def _rows(user: User) -> QuerySet[Proposal]:
    last_due = Deadline.objects.running().filter(case=OuterRef("case")).order_by("-due_at")
    rows = Proposal.objects.visible_to(user).annotate(
        title=_title(user), due_at=Subquery(last_due.values("due_at")[:1])
    )
    rows = rows.alias(
        timed=FilteredRelation("case__deadlines", condition=Q(case__deadlines__ended_at=None))
    )
    shown = (
        "number",
        "route__name",
        "organisation__name",
        "case__procedure_key",
        "case__stage_key",
    )
    return rows.select_related("case", "route", "organisation").only(*shown).order_by("-pk")


def _title(user: User) -> F | Choice:
    """That of `Proposal.revision_for`, or else of the draft. A plain column has its indexes."""
    if not user.is_operator:
        return F("current_title")
    if not _retitled(user):
        return F("shared_title")
    return Choice(
        When(organisation=user.organisation_id, then="current_title"), default="shared_title"
    )


@compiled
def _retitled(user: User) -> QuerySet:
    own = Proposal.objects.filter(organisation=user.organisation_id)
    return own.exclude(current_title=F("shared_title")).values_list("pk")[:1]


def _at_stage(key: str) -> Q:
    return Q(number="") if key == "draft" else Q(case__stage_key=key)


# Submitting, revising and withdrawing.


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
        edition=editions.standing(proposal.route, proposal.timetable),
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

    def send() -> Done:
        submissions.withdraw(request.user, case, **form.answers)
        return Done(case.get_absolute_url(), f"{case} is withdrawn.")

    told = wording.listing([*parties.notified(case), "the route's planners"])
    return form_page(
        form,
        send,
        heading=f"Withdraw {case}",
        sends=f"This e-mails {told}. It cannot be undone, and the number is not used again.",
        button="Withdraw the proposal",
        warning=True,
        back=case.get_absolute_url(),
    )
