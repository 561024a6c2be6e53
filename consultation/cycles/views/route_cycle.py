"""One route's cycle, and the files that belong to it."""

from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from consultation.cases import visibility
from consultation.cases.models import Case
from consultation.cases.services import appeals
from consultation.cases.views.access import case_for, visible_case
from consultation.cases.workflow import deadlines, rounds, steps
from consultation.cycles import contents, next_edition
from consultation.cycles.models import ReplyLetter
from rulebook.models import Edition
from tprflow import clock
from tprflow.audit.log import events_about
from tprflow.documents.services import rendered_pdf
from tprflow.errors import NotAllowed
from tprflow.web.forms import Done, act_once
from tprflow.web.request import Request, download


def route_cycle_for(request: Request, pk: int, action: str) -> Case:
    return case_for(request, pk, action)


def page(request: Request, pk: int) -> HttpResponse:
    route_cycle, user = visible_case(request, pk), request.user
    consultees = rounds.consultees(rounds.live(route_cycle), with_positions=False)
    own = next((one for one in consultees if one.organisation_id == user.organisation_id), None)
    final = contents.edition(route_cycle, Edition.Kind.FINAL)
    objections = contents.objections_to_unchanged(route_cycle)
    letters = ReplyLetter.objects.filter(visibility.letter_filter(user), edition=final)
    context = {
        "heading": str(route_cycle),
        "back": route_cycle.timetable.cycle.get_absolute_url(),
        "case": route_cycle,
        "can": steps.open_to(user, route_cycle),
        "can_propose": next_edition.may_propose(user, route_cycle),
        "can_appeal": final and not appeals.why_not_against(user, final),
        "own": own,
        "deadline": deadlines.next_for(user, route_cycle),
        "timeline": route_cycle.kind.timeline(clock.now(), user),
        "draft": contents.edition(route_cycle, Edition.Kind.DRAFT),
        "final": final,
        "members": contents.members(route_cycle),
        "deferred": contents.deferred_here(route_cycle),
        "carried": [contents.shown_to(user, one) for one in contents.carried_in(route_cycle)],
        "objections": [contents.shown_to(user, one) for one in objections],
        "consultees": [
            (one, [(r, visibility.can_read(user.organisation, r)) for r in one.responses.all()])
            for one in consultees
        ],
        "letters": letters.select_related("organisation"),
        "events": events_about(route_cycle, user),
    }
    return render(request, "consultation/cycles/route_cycle.html", context)


@require_POST
def propose(request: Request, pk: int) -> HttpResponse:
    route_cycle = visible_case(request, pk)

    def start() -> Done:
        proposal = next_edition.start_proposal(request.user, route_cycle)
        return Done(
            proposal.get_absolute_url(), f"This draft is for the {route_cycle}. Add a change."
        )

    return act_once(request, start)


def letter(request: Request, pk: int) -> FileResponse:
    reply = get_object_or_404(ReplyLetter, pk=pk)
    if not ReplyLetter.objects.filter(visibility.letter_filter(request.user), pk=pk).exists():
        raise NotAllowed(f"This letter is to {reply.organisation}.")
    return download(rendered_pdf(reply.document_id))
