from django import template

from consultation.books import services

register = template.Library()
register.filter("file_kinds", services.printing_kinds)
