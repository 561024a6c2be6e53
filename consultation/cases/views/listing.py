"""The list of proposals."""

from django.db.models import F, OuterRef, Q, Subquery
from django.http import HttpResponse
from django.shortcuts import render

from consultation.cases.models import Deadline
from consultation.procedures.change import CHANGE
from consultation.procedures.cycle import CYCLE
from consultation.procedures.table import NEW
from proposals.models import Proposal, Revision
from rulebook.models import Route
from tprflow.web.request import Request, page_of


def proposals(request: Request) -> HttpResponse:
    user = request.user
    readable = Q() if not user.is_operator else Q(shared_at__isnull=False)
    shown = Revision.objects.filter(
        Q(readable, submitted_at__isnull=False) | Q(proposal__organisation=user.organisation_id),
        proposal=OuterRef("pk"),
    ).order_by(F("submitted_at").desc(nulls_last=True))
    last_due = Deadline.objects.running().filter(case__proposal=OuterRef("pk")).order_by("-due_at")
    rows = Proposal.objects.visible_to(user).annotate(
        title=Subquery(shown.values("title")[:1]), due_at=Subquery(last_due.values("due_at")[:1])
    )
    words, route, stage = (request.GET.get(name, "").strip() for name in ("q", "route", "stage"))
    if words:
        rows = rows.filter(Q(number__icontains=words) | Q(title__icontains=words))
    if route:
        rows = rows.filter(route__slug=route)
    if stage:
        rows = rows.filter(case=None) if stage == "draft" else rows.filter(case__stage_key=stage)
    context = {
        "heading": "Proposals",
        "page": page_of(
            request, rows.select_related("case", "route", "organisation").order_by("-pk")
        ),
        "routes": Route.objects.all(),
        "stages": {"draft": "Draft"}
        | {s.key: s.title for s in (*CHANGE.stages, *CYCLE.stages) if s != NEW},
    }
    return render(request, "consultation/cases/list.html", context)
