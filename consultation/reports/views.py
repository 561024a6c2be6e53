"""The report's one page."""

from itertools import groupby
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from consultation.reports import charts, counts
from consultation.reports.coverage import Coverage, require_manager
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
    duties, responders = counts.duties(coverage), counts.responders(coverage)
    grouped = groupby(counts.stages(coverage), key=lambda row: row.procedure)
    stages = [(procedure, list(rows)) for procedure, rows in grouped]
    return {
        "stages": [(procedure, rows, _stage_chart(rows)) for procedure, rows in stages],
        "duties": duties,
        "duty_chart": charts.draw(
            ["Met", "Late", "Overdue now"],
            [
                (
                    f"{one.limit.passed} ({one.limit.clause}): {one.rate}%",
                    [one.met, one.late, one.overdue],
                )
                for one in duties
            ],
            as_shares=True,
        ),
        "responders": responders,
        "responder_chart": charts.draw(
            ["In time", "Silent, not deemed", "Deemed to agree"],
            [
                (f"{one.name}: {one.response_rate}%", [one.answered, one.silent, one.deemed])
                for one in responders
            ],
            as_shares=True,
        ),
    }


def _stage_chart(rows: list[counts.AtStage]) -> charts.Chart:
    return charts.draw(
        ["Cases"], [(f"{one.stage.title}: {one.cases:,}", [one.cases]) for one in rows]
    )
