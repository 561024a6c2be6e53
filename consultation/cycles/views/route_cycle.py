"""One route's cycle, and the files that belong to it."""

from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from consultation.cases import visibility
from consultation.cases.display import timeline
from consultation.cases.models import Case, Response
from consultation.cases.views.access import admitted
from consultation.cases.views.case import attached_file
from consultation.cases.views.notices import move_page
from consultation.cases.workflow import rounds, steps
from consultation.cycles import contents, next_edition
from consultation.cycles.models import ReplyLetter
from consultation.publishing.views import can_lodge
from rulebook.models import Edition
from tprflow import clock
from tprflow.audit.log import events_about
from tprflow.documents.services import rendered_pdf
from tprflow.errors import NotAllowed
from tprflow.web.forms import Done, act_once
from tprflow.web.request import Request, download


def route_cycle_or_404(pk: int) -> Case:
    known = Case.objects.route_cycles().select_related("route", "timetable", "organisation")
    return get_object_or_404(known, pk=pk)


def route_cycle_for(request: Request, pk: int, action: str) -> Case:
    return admitted(request, route_cycle_or_404(pk), action)


def page(request: Request, pk: int) -> HttpResponse:
    route_cycle, user = route_cycle_or_404(pk), request.user
    consultees = rounds.consultees(rounds.live(route_cycle), with_positions=False)
    own = next((one for one in consultees if one.organisation_id == user.organisation_id), None)
    final = contents.edition(route_cycle, Edition.Kind.FINAL)
    running = route_cycle.running_deadlines()
    theirs = [one for one in running if one.organisation_id == user.organisation_id]
    objections = contents.objections_to_unchanged(route_cycle)
    letters = ReplyLetter.objects.filter(visibility.letter_filter(user), edition=final)
    context = {
        "heading": str(route_cycle),
        "back": route_cycle.timetable.cycle.get_absolute_url(),
        "case": route_cycle,
        "can": steps.open_to(user, route_cycle),
        "can_propose": next_edition.may_propose(user, route_cycle),
        "can_appeal": final and can_lodge(user, final),
        "own": own,
        "deadline": next(iter(theirs or running[-1:]), None),
        "timeline": timeline.steps_of(route_cycle, clock.now(), request.user),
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
    route_cycle = route_cycle_or_404(pk)

    def start() -> Done:
        proposal = next_edition.start_proposal(request.user, route_cycle)
        return Done(
            proposal.get_absolute_url(), f"This draft is for the {route_cycle}. Add a change."
        )

    return act_once(request, start)


def move(request: Request, pk: int) -> HttpResponse:
    return move_page(request, route_cycle_for(request, pk, "move"))


def attachment(request: Request, pk: int, holder: int, file: int) -> FileResponse:
    response = get_object_or_404(Response, pk=holder, consultee__round__case=route_cycle_or_404(pk))
    return attached_file(request, response, file)


def letter(request: Request, pk: int) -> FileResponse:
    reply = get_object_or_404(ReplyLetter, pk=pk)
    if not ReplyLetter.objects.filter(visibility.letter_filter(request.user), pk=pk).exists():
        raise NotAllowed(f"This letter is to {reply.organisation}.")
    return download(rendered_pdf(reply.document_id))
