"""The admin's page of non-working days."""

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.http import require_POST

from consultation.calendar.working_days import bank_holidays
from consultation.cases.dates import days
from consultation.cases.models import SpecialDay
from tprflow import clock
from tprflow.web import fields
from tprflow.web.forms import Done, Form, act_once, form_page
from tprflow.web.request import Request, admin_only


class SpecialDayForm(Form):
    day = fields.Day("Date", missing="Enter the date.")
    name = fields.Line("Name", missing="Give the day a name.", max_length=120)
    is_working = fields.Tick("Count this holiday or weekend day as a working day")


@admin_only
def special_days(request: Request) -> HttpResponse:
    form = SpecialDayForm(request)

    def add() -> Done:
        special = days.add(request.user, **form.answers)
        return Done(reverse("cases:days"), f"Added {special}. Deadlines already set are unchanged.")

    today = clock.today()
    both_years = [bank_holidays(settings.HOLIDAYS, today.year + ahead) for ahead in (0, 1)]
    coming = sorted(one for year in both_years for one in year.items() if one[0] >= today)
    return form_page(
        form,
        add,
        "consultation/cases/days.html",
        heading="Working days",
        special=SpecialDay.objects.all(),
        holidays=[(day, name) for day, name in coming if day.weekday() < 5],
    )


@admin_only
@require_POST
def remove(request: Request, pk: int) -> HttpResponse:
    special = get_object_or_404(SpecialDay, pk=pk)

    def act() -> Done:
        days.remove(request.user, special)
        return Done(reverse("cases:days"), f"Removed {special}.")

    return act_once(request, act)
