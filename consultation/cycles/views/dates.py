"""The cycles and their milestones."""

from datetime import timedelta

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from consultation.cases.models import Case, Cycle, Milestone
from consultation.cycles import chart, dates, forms, next_edition
from rulebook.models import Route, Timetable
from rulebook.views.books import ROUTES_A_PAGE
from tprflow import clock
from tprflow.audit.log import events_about
from tprflow.web.forms import Done, act_once, form_page
from tprflow.web.request import Request, admin_only, page_of

SHOWN_AFTER_CHANGE = timedelta(weeks=30)  # about as long as a timetable runs


def timeline(request: Request) -> HttpResponse:
    today = clock.today()
    cycles = list(Cycle.objects.select_related("timetable").prefetch_related("milestones"))
    current = [one for one in cycles if one.change_date + SHOWN_AFTER_CHANGE > today]
    route_cycles = Case.objects.route_cycles().order_by("route__name")
    context = {
        "heading": "Cycles",
        "chart": chart.draw(current, today) if current else None,
        "phases": chart.PHASES,
        "most": ROUTES_A_PAGE,
        "cycles": [
            (one, [case for case in route_cycles if case.timetable_id == one.timetable_id])
            for one in reversed(cycles)
        ],
    }
    return render(request, "consultation/cycles/timeline.html", context)


def cycle(request: Request, pk: int) -> HttpResponse:
    subject, now = get_object_or_404(Cycle, pk=pk), clock.now()
    route_cycles = Case.objects.route_cycles().filter(timetable=subject.timetable)
    milestones = list(subject.milestones.all())
    context = {
        "heading": str(subject),
        "back": reverse("cycles:timeline"),
        "cycle": subject,
        "route_cycles": page_of(request, route_cycles.order_by("route__name"), ROUTES_A_PAGE),
        "can_draft": next_edition.ready_for_draft(request.user, subject),
        "startable": dates.startable(subject) if request.user.is_admin else [],
        "milestones": [one for one in milestones if one.is_driving],
        "other_milestones": [one for one in milestones if not one.is_driving],
        "next": next((one for one in milestones if one.is_driving and one.at > now), None),
    }
    return render(request, "consultation/cycles/cycle.html", context)


def history(request: Request, pk: int) -> HttpResponse:
    subject = get_object_or_404(Cycle, pk=pk)
    context = {
        "heading": f"History of the {subject}",
        "back": subject.get_absolute_url(),
        "events": page_of(request, events_about(subject, request.user), 20),
    }
    return render(request, "consultation/cycles/history.html", context)


@admin_only
def plan(request: Request) -> HttpResponse:
    usual = dates.suggested()
    year, period = usual.which
    initial = {"year": year, "period": period, "change_date": usual.first_day}
    form = forms.CycleForm(request, initial=initial)

    def save() -> Done:
        given = form.answers
        made = dates.plan(request.user, given["change_date"], (given["year"], given["period"]))
        return Done(made.get_absolute_url(), f"The {made} is entered. Check its milestones.")

    return form_page(
        form,
        save,
        heading="Enter a timetable",
        intro="Its milestones are worked out from the date, and you can then move any of them. "
        "Each route that has a rule book joins its cycle.",
        button="Work out the milestones",
        back=reverse("cycles:timeline"),
    )


@admin_only
@require_POST
def start(request: Request, pk: int, route: int) -> HttpResponse:
    subject, which = get_object_or_404(Cycle, pk=pk), get_object_or_404(Route, pk=route)
    return act_once(
        request, lambda: Done(dates.start(request.user, subject, which).get_absolute_url())
    )


@admin_only
def move(request: Request, pk: int, key: str = "") -> HttpResponse:
    """Move one milestone or, if there is no key, the change date."""
    subject = get_object_or_404(Cycle, pk=pk)
    milestone = get_object_or_404(Milestone, cycle=subject, key=key) if key else None
    form = forms.MoveForm(
        request, initial={"day": milestone.day if milestone else subject.change_date}
    )

    def save() -> Done:
        if milestone:
            dates.move_milestone(request.user, milestone, **form.answers)
        else:
            dates.move_change_date(request.user, subject, **form.answers)
        return Done(subject.get_absolute_url(), "The date is changed.")

    return form_page(
        form,
        save,
        heading=f"Move “{milestone.label}”" if milestone else "Move the change date",
        caption=subject,
        intro="Deadlines that are still running follow it."
        if milestone
        else "Milestones that are still ahead move with it, unless they were moved by hand.",
        sends="If a date from D-64 to D-41 moves, the routes' planners and operators are e-mailed.",
        back=subject.get_absolute_url(),
    )


@admin_only
def edit_offsets(request: Request, period: str) -> HttpResponse:
    if period not in Timetable.Period.values:
        raise Http404
    form = forms.OffsetsForm(request, dates.offsets_in_use(period))

    def save() -> Done:
        dates.save_offsets(request.user, period, form.distances())
        return Done(
            reverse("cycles:timeline"), "Saved. Timetables already entered keep their dates."
        )

    return form_page(
        form,
        save,
        "consultation/cycles/offsets.html",
        heading=f"Usual milestones for {period.capitalize()} timetables",
        intro="How long before the change date, a Sunday, each one falls: two days makes it a "
        "Friday. This applies to timetables that you enter from now on.",
        back=reverse("cycles:timeline"),
    )
