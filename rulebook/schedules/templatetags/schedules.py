from django import template

from rulebook.schedules import affected

register = template.Library()
register.simple_tag(affected.is_loaded, name="schedules_loaded")
