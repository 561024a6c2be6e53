"""Filters and tags that every template has."""

import secrets
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from functools import cache
from html import escape
from pathlib import Path

from django import template
from django.contrib.staticfiles import finders
from django.template.defaulttags import CsrfTokenNode
from django.urls import reverse
from django.utils.html import format_html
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


# A template takes ten times as long over these three, and some pages have hundreds of each.
@register.filter
def table_cells(texts: Iterable[str]) -> SafeString:
    return mark_safe("".join(f"<td>{escape(text)}</td>" for text in texts))


@register.filter
def url_of(pk: int, name: str) -> SafeString:
    """As `{% url name pk %}`."""
    before, _, after = _url_of_zero(name).rpartition("/0/")
    return mark_safe(f"{before}/{pk:d}/{after}")


@cache
def _url_of_zero(name: str) -> str:
    return escape(reverse(name, args=[0]))


@register.simple_tag
def options(choices: Mapping[str, str], chosen: str) -> SafeString:
    each = (
        f'<option value="{escape(key)}"{" selected" * (key == chosen)}>{escape(name)}</option>'
        for key, name in choices.items()
    )
    return mark_safe("".join(each))


@register.simple_tag
def stylesheet(name: str) -> SafeString:
    """One of our own static stylesheets, inline: the PDF renderer can fetch nothing."""
    return mark_safe(Path(str(finders.find(name))).read_text())


@register.simple_tag(takes_context=True)
def post_button(
    context: template.Context, url: str, label: str, style: str = "secondary", about: str = ""
) -> SafeString:
    """A button that acts by itself. `about` completes its label for screen readers."""
    return format_html(
        '<form method="post" action="{}" class="inline">{}'
        '<input type="hidden" name="token" value="{}">'
        '<button class="{}">{}<span class="govuk-visually-hidden"> {}</span></button></form>',
        url,
        CsrfTokenNode().render(context),
        secrets.token_hex(12),
        "link-button" if style == "link" else f"govuk-button govuk-button--{style}",
        label,
        about,
    )
