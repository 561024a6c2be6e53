from django import template

from consultation.books import printing

register = template.Library()
register.filter("file_kinds", printing.kinds)
