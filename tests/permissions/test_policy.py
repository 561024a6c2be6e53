"""The content security policy is strict, is on every answer, and no page needs it loosened."""

import pytest
from django.test import Client
from lxml import html

from tests.permissions.table import ROWS

pytestmark = pytest.mark.django_db

STRICT = {
    "default-src 'self'",
    "img-src 'self' data:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
}
_INLINE = (
    "//script[not(@src)] | //style | //*[@style] | //*[@*[starts-with(name(), 'on')]]"
    " | //*[starts-with(@href, 'javascript:')] | //*[contains(@src, '//')]"
)


def is_guarded(response):
    policy = set(response.get("Content-Security-Policy", "").split("; "))
    return policy == STRICT and response.get("X-Content-Type-Options") == "nosniff"


def test_every_page_file_and_refusal_has_it(scene, visitors):
    for row in (row for row in ROWS if row.method == "GET"):
        for name in scene.people:
            visit = visitors.open(name, row.url(scene))
            assert is_guarded(visit.response), (row, name)
            is_page = visit.content and "text/html" in visit.response["Content-Type"]
            if is_page and not visit.response.streaming:
                assert html.fromstring(visit.content).xpath(_INLINE) == [], (row, name)


def test_static_files_and_errors_have_it(scene, monkeypatch):
    client = Client(enforce_csrf_checks=True, raise_request_exception=False)
    answers = [
        client.get("/static/calculator.js"),
        client.get("/", headers={"Host": "elsewhere.invalid"}),
        client.post("/accounts/login/"),
        client.get("/nowhere/"),
        client.put("/"),
    ]
    monkeypatch.setattr("consultation.api.v1.document", None)
    answers.append(client.get("/api/v1/docs"))
    assert [one.status_code for one in answers] == [200, 400, 403, 404, 405, 500]
    assert all(map(is_guarded, answers))
    answers[0].getvalue()  # closes the file
