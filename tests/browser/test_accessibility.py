"""WCAG 2.2 AA on every type of page. docs/accessibility.md says what is checked."""

import pytest
from django.template import engines

from tests.accessibility import pages
from tests.accessibility.inspector import Inspector

FAULTY = """{% extends "base.html" %}{% block content %}
<h3>A level is skipped</h3>
<p id="twice"><a href="/one/">Open</a> <a id="twice" href="/two/">Open</a></p>
<p class="nowrap">{{ wide }}</p>
<div class="scroll"><p class="nowrap">{{ wide }}</p></div>
<svg></svg>
<button class="govuk-button" style="outline: none">Send</button>
<div class="govuk-error-summary"><a href="#nothing">Enter it</a></div>
<form><input type="radio" name="kind" value="a" id="a"><label for="a">A</label>
  <input type="password" aria-label="Password" aria-describedby="nothing" data-when="kind=b"></form>
{% endblock %}"""


@pytest.fixture
def gathered(world):
    """A fixture, since the database cannot be used once Playwright's event loop is running."""
    return pages.gather(world)


def test_no_type_of_page_has_a_fault(gathered, browser):
    faults = gathered.faults + pages.unchecked(gathered.templates)
    faults += Inspector(browser).faults(gathered.pages)

    assert not faults, "\n".join(faults)


def test_a_template_that_no_checked_page_draws_is_a_fault_unless_it_is_for_a_pdf():
    missed = " ".join(pages.unchecked({"base.html"}))

    assert "web/form_page.html" in missed
    assert "books/table.html" not in missed


def test_each_check_finds_its_fault(browser):
    page = engines["django"].from_string(FAULTY).render({"heading": "Bad", "wide": "wide " * 60})

    faults = "\n".join(Inspector(browser).faults({"faulty": page}))

    for fault in (
        *("axe heading-order", "axe scrollable-region-focusable", "the page scrolls sideways"),
        *("needs tabindex", "links to no control", "does not take the focus", "repeats an id"),
        *("described by nothing", "“Open” names different things", "a drawing needs"),
        *("not offered", "needs autocomplete", "shows no focus"),
    ):
        assert fault in faults
