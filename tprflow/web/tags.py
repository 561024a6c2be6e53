"""Filters and tags that every template has."""

import secrets
from datetime import date, datetime
from pathlib import Path

from django import template
from django.contrib.staticfiles import finders
from django.utils.safestring import SafeString, mark_safe

from tprflow import wording

register = template.Library()
register.filter("listing", wording.listing)
register.filter("uncapfirst", wording.uncapfirst)


@register.filter
def when(instant: datetime | None) -> str:
    return wording.when(instant) if instant else ""


@register.filter
def day(value: date | None) -> str:
    return wording.day(value) if value else ""


@register.filter
def count(number: int, nouns: str) -> str:
    """`{{ n|count:"change" }}`, `{{ n|count:"entry,entries" }}`"""
    return wording.count(number, *nouns.split(","))


@register.simple_tag
def stylesheet(name: str) -> SafeString:
    """One of our own static stylesheets, inline: the PDF renderer can fetch nothing."""
    return mark_safe(Path(str(finders.find(name))).read_text())


@register.inclusion_tag("web/post_button.html")
def post_button(url: str, label: str, style: str = "secondary", about: str = "") -> dict[str, str]:
    """A form that is only a button. `about` completes its label for screen readers."""
    token = secrets.token_hex(12)
    return {"url": url, "label": label, "style": style, "about": about, "token": token}
