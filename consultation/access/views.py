from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from consultation.access import calendars
from consultation.cases import timetables
from rulebook.models import Timetable
from tprflow import clock
from tprflow.files.table.writing import write_csv
from tprflow.web.request import Request
from tprflow.web.submitting import Done, act_once


def current(request: Request) -> HttpResponse:
    return redirect("access:calendar", timetables.running_on(clock.today()).stored().pk)


def calendar(request: Request, pk: int) -> HttpResponse:
    timetable = get_object_or_404(Timetable, pk=pk)
    now = timetables.running_on(clock.today()).stored()
    context = {
        "heading": "Calendar of Timetable Weeks",
        "caption": f"{timetable} timetable",
        "back": reverse("filed:list"),
        "timetable": timetable,
        "others": [now, now.following(), now.following().following()],
        "headings": calendars.HEADINGS,
        "rows": calendars.rows(timetable),
        "due": timetables.of(timetable.order).day_of("D-26"),
        "issued": timetable.calendar_issues.last(),
    }
    return render(request, "consultation/access/calendar.html", context)


def csv(request: Request, pk: int) -> HttpResponse:
    timetable = get_object_or_404(Timetable, pk=pk)
    rows = [[day.isoformat() for day in row] for row in calendars.rows(timetable)]
    name = f"timetable-weeks-{timetable.year}-{timetable.period}.csv"
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return HttpResponse(write_csv(calendars.HEADINGS, rows), "text/csv", headers=headers)


@require_POST
def issue(request: Request, pk: int) -> HttpResponse:
    timetable = get_object_or_404(Timetable, pk=pk)

    def send() -> Done:
        calendars.issue(request.user, timetable)
        return Done(reverse("access:calendar", args=[pk]), "It is on its way to every operator.")

    return act_once(request, send)
