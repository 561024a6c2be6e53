"""When an edition is in force, for pages and documents."""

from datetime import date

from django import template

from consultation.cases import in_force
from rulebook.models import Edition, Route
from tprflow import clock

register = template.Library()


@register.filter
def in_force_from(edition: Edition) -> date | None:
    return in_force.start(edition)


@register.simple_tag
def in_force_today(route: Route) -> Edition | None:
    return in_force.on(route, clock.today()).edition
