from django import template

from consultation.api import tokens

register = template.Library()
register.filter("tokens", tokens.held_by)
