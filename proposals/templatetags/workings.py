"""Showing a calculation, a drawing and a grade."""

from collections.abc import Sequence
from typing import Any

from django import template

from proposals import calculations, cautions, figures
from proposals.assurance import Part, Report
from proposals.calculations import Record, SignedInputs
from proposals.methodology.calculators import named
from proposals.methodology.observed.samples import Bin
from proposals.methodology.result import Result
from proposals.models import Change, Revision
from proposals.views.calculators import calculator_url

register = template.Library()
register.filter("cautions", cautions.for_change)

_MOST_WORKINGS_ON_A_PAGE = 20


@register.simple_tag(takes_context=True)
def assurance_of(context: template.Context, revision_id: int) -> Report:
    """Load a revision's report once a page. A view can supply them as `assurance_reports`."""
    shared: Any = context.render_context.dicts[0]
    loaded: dict[int, Report] = shared.setdefault("assurance", context.get("assurance_reports", {}))
    if revision_id not in loaded:
        loaded[revision_id] = Report(Revision.objects.get(pk=revision_id))
    return loaded[revision_id]


@register.filter
def part_for(report: Report, change: Change) -> Part | None:
    return report.parts.get(str(change.number))


@register.filter
def has_room_for_workings(report: Report) -> bool:
    return report.change_count <= _MOST_WORKINGS_ON_A_PAGE


@register.inclusion_tag("proposals/calculators/working.html")
def show_working(calculation: Record | Result) -> dict[str, Any]:
    """Show a calculation's inputs, steps and drawing. A stored one links to its calculator."""
    record = (
        calculations.whole_record(calculation) if isinstance(calculation, Result) else calculation
    )
    calculator, inputs = named(record["calc"]), record["inputs"] or {}
    rows = slice(record["at"], record["at"] + 1) if record["of"] > 1 and "at" in record else None
    understood = []
    for asked in calculator.inputs:
        value = inputs.get(asked.key)
        if asked.is_list and value:
            own = value[rows] if rows and len(value) == record["of"] else value
            understood.append((asked.label, ", ".join(asked.echo(one) or "–" for one in own)))
        elif value is not None and (value or value != asked.default):
            understood.append((asked.label, asked.echo(value)))
    is_linked = inputs and record is calculation
    return {
        "record": record,
        "understood": understood,
        "figure": figures.draw(record["drawing"]) if record["drawing"] else None,
        "link": calculator_url(SignedInputs(calculator.slug, inputs)) if is_linked else "",
    }


@register.inclusion_tag("proposals/calculators/figure.html")
def show_histogram(bins: Sequence[Bin]) -> dict[str, Any]:
    return {"figure": figures.histogram(bins), "small": True}
