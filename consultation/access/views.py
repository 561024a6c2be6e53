"""The pages that show, export and issue the calendar of Timetable Weeks."""

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from consultation.access import calendars
from consultation.cases.dates import timetables
from rulebook.models import Timetable
from tprflow import clock
from tprflow.files.table.writer import write_csv
from tprflow.web.forms import Done, act_once
from tprflow.web.request import Request


def current(request: Request) -> HttpResponse:
    return redirect("access:calendar", timetables.key_of(timetables.for_day(clock.today())))


def calendar(request: Request, pk: str) -> HttpResponse:
    timetable = _timetable(pk)
    now = timetables.for_day(clock.today())
    others = [now, following := timetables.after(now), timetables.after(following)]
    context = {
        "heading": "Calendar of Timetable Weeks",
        "caption": f"{timetable} timetable",
        "back": reverse("requests:list"),
        "key": timetables.key_of(timetable),
        "others": {timetables.key_of(one): one for one in others},
        "headings": calendars.HEADINGS,
        "rows": calendars.rows(timetable),
        "due": timetables.span_of(timetable.order).day_of("D-26"),
        "issued": timetable.pk and timetable.calendar_issues.last(),
    }
    return render(request, "consultation/access/calendar.html", context)


def csv(request: Request, pk: str) -> HttpResponse:
    timetable = _timetable(pk)
    rows = [[day.isoformat() for day in row] for row in calendars.rows(timetable)]
    name = f"timetable-weeks-{timetable.year}-{timetable.period}.csv"
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return HttpResponse(write_csv(calendars.HEADINGS, rows), "text/csv", headers=headers)


@require_POST
def issue(request: Request, pk: str) -> HttpResponse:
    timetable = _timetable(pk)

    def send() -> Done:
        calendars.issue(request.user, timetable)
        return Done(reverse("access:calendar", args=[pk]), "It is on its way to every operator.")

    return act_once(request, send)


def _timetable(pk: str) -> Timetable:
    if timetable := timetables.from_address(pk):
        return timetable
    raise Http404
