"""The report's one page."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from consultation.reports import charts, counts
from consultation.reports.counts import Coverage, require_manager
from consultation.reports.forms import CoverageForm
from tprflow.accounts.models import Organisation
from tprflow.web.request import Request


def report(request: Request) -> HttpResponse:
    require_manager(request.user)
    form = CoverageForm(request.GET)
    context = {"heading": "Report", "form": form, "manager": Organisation.infrastructure_manager()}
    if form.is_valid():
        context |= _figures(Coverage(request.user, **form.cleaned_data))
    return render(request, "consultation/reports/report.html", context)


def _figures(coverage: Coverage) -> dict[str, Any]:
    deadlines, operators = counts.deadline_counts(coverage), counts.response_counts(coverage)
    met = [(f"{one.label}: {one.rate}%", [one.met, one.late, one.overdue]) for one in deadlines]
    answered = [
        (f"{one.name}: {one.response_rate}%", [one.answered, one.silent, one.deemed])
        for one in operators
    ]
    return {
        "deadlines": deadlines,
        "deadline_chart": charts.draw(["Met", "Late", "Overdue now"], met, as_shares=True),
        "operators": operators,
        "operator_chart": charts.draw(["In time", "Silent", "Deemed"], answered, as_shares=True),
        "stages": [
            (family, at_each.items(), _stage_chart(at_each))
            for family, at_each in counts.stage_counts(coverage).items()
        ],
    }


def _stage_chart(at_each: dict[str, int]) -> charts.Chart:
    return charts.draw(["Cases"], [(f"{stage}: {n:,}", [n]) for stage, n in at_each.items()])
