"""Whatever goes wrong, the page is our own and gives back what was typed."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from lxml import html

from tests.accessibility import mishaps
from tests.forms import send, words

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


def test_a_form_keeps_what_was_typed_when_its_file_cannot_be_stored(world, settings, tmp_path):
    client, respond = world.client(world.metro), world.submitted().respond_url
    (tmp_path / "full").write_text("a file where the folder should be")
    settings.MEDIA_ROOT = tmp_path / "full"
    timings = SimpleUploadedFile("timings.csv", b"1,172")

    page = send(client, respond, verdict="investigate", reasons="Let us time it.", files=timings)

    assert "timings.csv could not be stored" in words(page)
    assert html.fromstring(page.text).xpath("//textarea")[0].value.strip() == "Let us time it."


def test_errors_that_read_alike_are_told_apart_in_the_summary(world):
    answers = {"name": "a\0", "code": "b\0"}
    page = send(world.client(world.admin), "/manage/organisations/new/", **answers)

    links = html.fromstring(page.text).xpath("//*[@role='alert']//a/text()")
    assert "Name: Null characters are not allowed." in links
    assert len(set(links)) == len(links)
