"""The pages for forums."""

from django.db.models import Case, Q, Value, When
from django.db.models.functions import Lower
from django.http import FileResponse, Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.text import slugify
from django.views.decorators.http import require_POST

from consultation.cases.views.proposals import route_filter
from consultation.forums import forms, services
from consultation.forums.models import Action, Meeting
from rulebook.models import Route
from tprflow import clock, wording
from tprflow.audit.log import events_about
from tprflow.documents.services import rendered_pdf
from tprflow.web.forms import Done, Form, act_once, form_page
from tprflow.web.lists import Column, Filter, containing, list_page
from tprflow.web.request import Request, download

_COLUMNS = [
    Column("Meeting", lambda row: row.title, [Lower("title")]),
    Column("Route", lambda row: row.route, [Lower("route__name")]),
    Column("When", lambda row: row.starts_at, ["starts_at"]),
    Column("State", lambda row: row.state, ["state"]),
]


def meeting_list(request: Request) -> HttpResponseBase:
    """Meetings to come are listed soonest first, followed by past ones, latest first."""
    is_to_come = Q(starts_at__gt=clock.now())
    states = {
        "Cancelled": ~Q(cancelled_because=""),
        "To come": is_to_come,
        "Minutes to follow": Q(minutes=None),
        "Minutes issued": ~Q(minutes=None),
    }
    rows = Meeting.objects.select_related("route").annotate(
        state=Case(*(When(test, then=Value(name)) for name, test in states.items()))
    )
    soonest = Case(When(is_to_come, then="starts_at")).asc(nulls_last=True)
    choices = {slugify(name): name for name in states}
    return list_page(
        request,
        "consultation/forums/list.html",
        rows.order_by(soonest, "-starts_at", "pk"),
        heading="Forums",
        columns=_COLUMNS,
        filters=[
            containing("Title or venue", "title", "venue"),
            route_filter(),
            Filter("state", "State", lambda key: Q(state=choices[key]), choices),
        ],
        routes=request.user.routes.all() if request.user.is_planner else [],
    )


def _editable(request: Request, pk: int) -> Meeting:
    meeting = get_object_or_404(Meeting, pk=pk)
    meeting.route.require_planner(request.user, "run its forums")
    return meeting


def meeting_detail(request: Request, pk: int) -> HttpResponse:
    meeting, user = get_object_or_404(Meeting, pk=pk), request.user
    is_planner, has_begun = meeting.route.is_planned_by(user), meeting.starts_at <= clock.now()
    context = {
        "heading": meeting.title,
        "caption": f"{meeting.route} route",
        "back": reverse("forums:list"),
        "meeting": meeting,
        "closable": services.closable_actions(user, meeting),
        "can_edit": is_planner and meeting.is_open,
        "has_begun": has_begun,
        "shows_minutes": bool(meeting.minutes_id) or (has_begun and not user.is_operator),
        "events": events_about(meeting, user),
    }
    return render(request, "consultation/forums/meeting.html", context)


def arrange(request: Request, pk: int | None = None, route: str = "") -> HttpResponse:
    meeting = _editable(request, pk) if pk else Meeting(route=get_object_or_404(Route, slug=route))
    meeting.route.require_planner(request.user, "call a forum")
    form = forms.MeetingForm(request, meeting)

    def save() -> Done:
        services.arrange_meeting(request.user, meeting, form.arrangements(), seen=form.was_seen)
        return Done(meeting.get_absolute_url(), "The meeting is saved.")

    returning = wording.listing(f"“{item}”" for item in form.returning)
    return form_page(
        form,
        save,
        heading="Change the meeting" if pk else f"Call a forum for {meeting.route}",
        intro=returning and f"What was deferred is on the next agenda by itself: {returning}.",
        sends="The ticked operators and the route's planners are e-mailed the agenda, unless the "
        "meeting has already been held.",
        button="Save and invite",
        back=meeting.get_absolute_url() if pk else reverse("forums:list"),
    )


def reorder(request: Request, pk: int) -> HttpResponse:
    meeting = _editable(request, pk)
    form = forms.OrderForm(request, meeting)

    def save() -> Done:
        services.reorder_agenda(request.user, meeting, form.places(), seen=form.was_seen)
        return Done(meeting.get_absolute_url(), "The order is saved.")

    return form_page(
        form,
        save,
        heading="Reorder the agenda",
        caption=meeting,
        intro="Choose a new place for each item that should move. The others make room for it.",
        sends="Everyone invited is e-mailed the new order, unless the meeting has been held.",
        button="Save the order",
        back=meeting.get_absolute_url(),
    )


def cancel(request: Request, pk: int) -> HttpResponse:
    meeting, form = _editable(request, pk), forms.CancelForm(request)

    def save() -> Done:
        services.cancel_meeting(request.user, meeting, **form.answers)
        return Done(meeting.get_absolute_url(), "The meeting is cancelled.")

    return form_page(
        form,
        save,
        heading="Cancel the meeting",
        caption=meeting,
        button="Cancel it and e-mail everyone invited",
        warning=True,
        back=meeting.get_absolute_url(),
    )


def write_minutes(request: Request, pk: int) -> HttpResponse:
    meeting = _editable(request, pk)
    form = forms.MinutesForm(request, meeting)

    def save() -> Done:
        services.save_minutes(
            request.user,
            meeting,
            attendance=form.attendance(),
            notes=form.notes(),
            outcomes=form.outcomes(),
            seen=form.was_seen,
        )
        return Done(meeting.get_absolute_url(), "Saved. Add any actions, then issue the minutes.")

    return form_page(
        form,
        save,
        "consultation/forums/write.html",
        heading="Attendance and minutes",
        caption=meeting,
        back=meeting.get_absolute_url(),
    )


def issue_minutes(request: Request, pk: int) -> HttpResponse:
    meeting = _editable(request, pk)
    form = Form(request, seen=meeting.serial)

    def send() -> Done:
        services.issue_minutes(request.user, meeting, seen=form.was_seen)
        return Done(meeting.get_absolute_url(), "The minutes are issued.")

    return form_page(
        form,
        send,
        "consultation/forums/issue.html",
        heading="Check and issue the minutes",
        caption=meeting,
        sends="Everyone invited is e-mailed. Issued minutes cannot be changed.",
        button="Issue the minutes",
        back=meeting.get_absolute_url(),
        meeting=meeting,
    )


def minutes_pdf(request: Request, pk: int) -> FileResponse:
    meeting = get_object_or_404(Meeting, pk=pk)
    if meeting.minutes_id is None:
        raise Http404
    return download(rendered_pdf(meeting.minutes_id))


def add_action(request: Request, pk: int) -> HttpResponse:
    meeting = _editable(request, pk)
    form = forms.ActionForm(request, meeting)

    def save() -> Done:
        services.add_action(request.user, meeting, **form.answers)
        return Done(meeting.get_absolute_url(), "The action goes to its owner with the minutes.")

    return form_page(
        form, save, heading="Add an action", caption=meeting, back=meeting.get_absolute_url()
    )


@require_POST
def remove_action(request: Request, pk: int) -> HttpResponse:
    action = get_object_or_404(Action, pk=pk)

    def remove() -> Done:
        services.remove_action(request.user, action)
        return Done(action.meeting.get_absolute_url(), "The action is removed.")

    return act_once(request, remove)


def close_action(request: Request, pk: int) -> HttpResponse:
    action, form = get_object_or_404(Action, pk=pk), forms.OutcomeForm(request)
    services.require_closable(request.user, action)
    back = action.meeting.get_absolute_url()

    def save() -> Done:
        services.close_action(request.user, action, **form.answers)
        return Done(back, "The action is closed.")

    return form_page(
        form, save, heading="Close an action", caption=action.meeting, intro=action.text, back=back
    )
