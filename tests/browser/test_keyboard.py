"""Where the focus goes, what the scripts add, and what is printed."""

from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from django.contrib.staticfiles import finders
from django.template import engines
from playwright.sync_api import expect

from tests.browser.hands import Keyboard
from tests.browser.visitor import Visitor
from tests.forms import send


@pytest.fixture
def drawn(world):
    """Drawn first, since the database cannot be used once Playwright's event loop is running."""
    client, respond = world.client(world.metro), world.submitted().respond_url
    return {
        "form": client.get(respond).text,
        "refused": send(client, respond, verdict="counter").text,
        "done": send(client, respond, verdict="agree").text,
    }


def visiting(browser, *pages, **context):
    """A visitor who is given these pages in turn, whatever is asked for. Nothing is fetched."""
    visitor, waiting = Visitor(browser, "http://tprflow.test", None, **context), list(pages)
    visitor.hands = Keyboard(visitor.page)

    def answer(route):
        path = urlsplit(route.request.url).path
        if path.startswith("/static/"):
            route.fulfill(path=finders.find(path.removeprefix("/static/")))
        else:
            route.fulfill(
                content_type="text/html", body=waiting.pop(0) if waiting[1:] else pages[-1]
            )

    visitor.page.route("**", answer)
    visitor.page.goto("/")
    return visitor


def page_with(content, **context):
    source = f'{{% extends "base.html" %}}{{% block content %}}{content}{{% endblock %}}'
    return engines["django"].from_string(source).render(context)


def working(percent):
    job = SimpleNamespace(pk=1, attempts=1, percent_done=percent, error="")
    return page_with('{% include "web/progress.html" %}', job=job, label="Being made")


@pytest.mark.parametrize("has_skipped", [False, True])
def test_errors_and_then_the_confirmation_take_the_focus_with_no_script(
    drawn, browser, has_skipped
):
    visitor = visiting(browser, *drawn.values(), java_script_enabled=False)
    page = visitor.page

    if has_skipped:
        visitor.choose("Counter-propose")
    page.get_by_role("button", name="Send the response").press("Enter")

    assert page.url.endswith("#main") == has_skipped
    expect(page.get_by_role("alert")).to_be_focused()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("[aria-invalid=true]:focus")).to_be_in_viewport()
    expect(page.locator(".govuk-form-group:has(:focus) label")).to_be_in_viewport(ratio=1)
    page.goto("/sent/")
    expect(page.get_by_role("status").filter(has_text="is recorded")).to_be_focused()


def test_on_a_phone_the_menu_is_folded_and_opens_with_no_script(drawn, browser):
    phone = {"viewport": {"width": 320, "height": 480}, "java_script_enabled": False}
    visitor = visiting(browser, drawn["form"], **phone)
    tasks = visitor.page.get_by_role("link", name="Your tasks")

    expect(visitor.page.get_by_role("heading", level=1)).to_be_in_viewport(ratio=1)
    expect(tasks).to_have_count(0)
    visitor.unfold("Menu")
    visitor.hands.reach(tasks)


def test_a_question_appears_with_the_choice_that_needs_it(drawn, browser):
    visitor = visiting(browser, drawn["form"])
    value = visitor.page.get_by_label("The value you propose")

    expect(value).to_be_hidden()
    visitor.choose("Counter-propose")
    visitor.page.keyboard.press("Tab")
    expect(value).to_be_focused()


def test_paper_has_what_is_folded_away_and_no_menu_or_buttons(drawn, browser):
    page = visiting(browser, drawn["done"]).page
    count = page.locator("details.deadline div").first
    expect(count).to_be_hidden()

    page.emulate_media(media="print")

    assert count.evaluate("one => one.checkVisibility()")
    assert page.locator(".masthead, button, .govuk-button").filter(visible=True).count() == 0


def test_work_is_followed_in_place_and_never_takes_the_page_from_someone_using_it(browser):
    pages = working(10), working(60), page_with("Ready")
    waiting = visiting(browser, *pages)
    expect(waiting.page.locator("main")).to_have_text("Ready")

    reading = visiting(browser, *pages)
    reading.page.keyboard.press("Tab")
    expect(reading.page.get_by_role("status")).to_contain_text("The work has moved on")
    expect(reading.page.get_by_role("link", name="Skip to main content")).to_be_focused()


def test_files_that_are_too_large_alone_or_together_are_refused_before_they_are_sent(browser):
    field = '<input type="file" multiple aria-label="Files" data-limit-mb="2" data-total-mb="3">'
    visitor = visiting(browser, page_with(field))

    for sizes, words in (([3], "0.csv is too large"), ([2, 2], "come to more than 3 MB")):
        files = [
            {"name": f"{at}.csv", "mimeType": "text/csv", "buffer": bytes(mb << 20)}
            for at, mb in enumerate(sizes)
        ]
        visitor.attach("Files", files)
        expect(visitor.page.get_by_role("alert")).to_contain_text(words)


def test_every_box_can_be_ticked_at_once(browser):
    boxes = '<input type="checkbox" name="changes">' * 2
    button = '<button type="button" hidden data-with-script data-tick-all="changes">All</button>'
    visitor = visiting(browser, page_with(f"<form>{button}{boxes}</form>"))

    visitor.press("All")

    expect(visitor.page.locator(":checked")).to_have_count(2)
