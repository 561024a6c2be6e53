"""The parts of a form that its script hides, and a response that is opened again."""

import pytest
from playwright.sync_api import expect
from pytest_django.live_server_helper import LiveServer

from consultation.cases.models import Response
from tests.browser.visitor import Visitor


@pytest.fixture
def world(committed_world):
    """The server reads the database on a connection of its own."""
    return committed_world


@pytest.fixture
def visit(world, browser, monkeypatch, settings):
    """Opens a page as one of the cast. Playwright's event loop runs in the test's own thread."""
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    settings.ALLOWED_HOSTS = ["localhost"]
    server = LiveServer("localhost")
    visitor = Visitor(browser, server.url, {})

    def open_page(person, address):
        name = settings.SESSION_COOKIE_NAME
        cookie = {"name": name, "value": world.client(person).cookies[name].value}
        visitor.page.context.add_cookies([cookie | {"url": server.url}])
        visitor.page.goto(address)
        return visitor

    yield open_page
    server.stop()
    assert visitor.script_errors == []


def last_response():
    response = Response.objects.last()
    said = [(one.verdict, one.counter_s, one.reasons) for one in response.positions.all()]
    return response.confidential, said


def test_hidden_text_is_not_sent_and_a_changed_response_keeps_the_rest(world, visit):
    case = world.submitted(world.amendment(), world.amendment(140, entry=world.entry("any other")))
    metro = visit(world.metro, case.respond_url)
    field = metro.page.locator
    metro.choose("answer change by change")
    field("[name=verdict_1][value=counter]").check()
    field("[name=counter_s_1]").fill("nonsense")
    field("[name=reasons_1]").fill("Never meant to be sent")
    field("[name=verdict_1][value=agree]").check()
    expect(field("[name=reasons_1]")).to_be_hidden()
    field("[name=verdict_2][value=counter]").check()
    metro.fill({"The value you propose": "240", "Reasons for change 2": "Too tight"})
    metro.unfold("Attach files")
    metro.choose("Keep the text and files confidential")
    metro.attach("Files", {"name": "flows.txt", "mimeType": "text/plain", "buffer": b"flows"})
    metro.press("Send the response")
    metro.sees("Write 240s if you mean seconds")
    metro.look("response-240")
    metro.fill({"The value you propose": "240s"})
    metro.press("Send the response")
    metro.sees("response is recorded")
    assert last_response() == (True, [("agree", None, ""), ("counter", 240, "Too tight")])

    metro.follow("Change your response")
    metro.fill({"Reasons for change 2": "Far too tight"})
    metro.look("response-reopened")
    metro.press("Send the response")
    metro.sees("response is recorded")
    assert last_response() == (True, [("agree", None, ""), ("counter", 240, "Far too tight")])

    world.move_to("2022-06-09T10:00")
    metro = visit(world.metro, case.respond_url)
    metro.choose("Agree to every change")
    metro.press("Send the response")
    metro.sees("marked late")
    assert last_response() == (True, [("agree", None, ""), ("agree", None, "")])

    planner = visit(world.planner, case.url_for("decide"))
    planner.sees("In time:", "Late:", "Far too tight")
    planner.look("decide-late")
