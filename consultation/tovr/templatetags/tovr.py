from collections.abc import Sequence
from typing import Any

from django import template

from consultation.cases.models import Case
from consultation.cases.services import appeals
from consultation.tovr import checks, running_times
from rulebook.network import journeys
from rulebook.network.journeys import Section

register = template.Library()


@register.inclusion_tag("consultation/tovr/sections.html")
def show_sections(sections: Sequence[Section]) -> dict[str, Any]:
    words = running_times.described(one.key for one in sections)
    return {"rows": [(words[one.key], one) for one in sections]}


@register.simple_tag
def train_of(case: Case) -> dict[str, Any]:
    tovr, latest = case.tovr, checks.latest(case)
    missing = list(tovr.missing.all())
    words = running_times.described(row.key for row in missing)
    return {
        "sections": journeys.check(tovr.points, tovr.timing_load, tovr.starts_on),
        "missing": [(words[row.key], row) for row in missing],
        "latest": latest,
        "appeal_period": appeals.period(case),
        "warning": checks.lateness(tovr, None, latest) if latest else "",
    }
