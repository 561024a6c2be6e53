"""When an edition is in force, for pages and documents."""

from datetime import date

from django import template

from consultation.cases.dates import in_force, timetables
from rulebook.models import Edition, Route, Timetable
from tprflow import clock

register = template.Library()


@register.filter
def in_force_from(edition: Edition) -> date | None:
    return in_force.start(edition)


@register.filter
def has_ended(timetable: Timetable) -> bool:
    return timetables.span_of(timetable.order).has_ended


@register.simple_tag
def in_force_today(route: Route) -> Edition | None:
    return in_force.on_date(route, clock.today()).edition
