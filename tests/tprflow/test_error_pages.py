"""Whatever goes wrong, the page is our own and gives back what was typed."""

import pytest
from django.test import Client
from lxml import html

from tests.accessibility import mishaps
from tests.forms import words

HEADINGS = {
    400: "The request could not be read",
    403: "You cannot do this",
    404: "Page not found",
    405: "This address cannot be used that way",
    409: "This cannot be done",
    413: "That was too much to send at once",
    500: "Something went wrong",
    503: "tprflow is not available",
}


@pytest.mark.parametrize("status", HEADINGS)
def test_each_error_has_a_page_that_gives_back_all_that_was_typed_but_secrets(world, status):
    page = mishaps.page_for(status, world)

    assert page.status_code == status
    assert words(page).startswith(HEADINGS[status])
    given_back = [cell.xpath("text()") for cell in html.fromstring(page.text).xpath("//dt | //dd")]
    typed = [["Reasons"], ["Longer <b>trains</b>"], ["Criteria"], ["a", "c"]]
    assert given_back == ([] if status == 413 else typed)  # what is too large is never read
    assert not [secret for secret in mishaps.SECRETS.values() if secret in page.text]


def test_a_button_s_address_that_is_opened_as_a_page_says_so(world):
    page = world.client(world.planner).get("/digest/start/")

    assert (page.status_code, page["Allow"]) == (405, "POST")
    assert "It belongs to a button" in words(page)


def test_a_stranger_is_told_when_the_database_is_down_and_when_to_come_back(world):
    client = Client(raise_request_exception=False)
    client.cookies["sessionid"] = "a" * 32
    with mishaps.no_database():
        page = client.get("/")

    assert (page.status_code, page["Retry-After"]) == (503, "60")
    assert "Try again in a minute" in words(page)
