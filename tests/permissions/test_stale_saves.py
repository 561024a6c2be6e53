"""Every form in table.txt, sent from two tabs: the second save must not undo the first.

A form edits if, once it is saved, its page opens on other values. No list of such forms is kept,
so a new one is checked as soon as it has its line in the table.
"""

import pytest
from django.db import transaction
from lxml import html

from tests.forms import filled_in
from tests.permissions import bodies
from tests.permissions.table import ROWS

pytestmark = pytest.mark.django_db

_NOT_ANSWERS = {"csrfmiddlewaretoken", "token", "seen", "opened_on"}
_EDITS = {"/manage/routes/{route}/": {"series": "WX"}}  # where bodies.py changes nothing


def opened(client, url):
    """The values in the page's form, and the names of its text boxes."""
    page = client.get(url)
    if page.status_code != 200 or page.streaming:
        return None, []
    forms = html.fromstring(page.text).xpath("//main//form[.//input[@name='token']]")
    return (filled_in(page), forms[-1].xpath(".//textarea/@name")) if forms else (None, [])


def answers_in(values):
    return {name: value for name, value in values.items() if name not in _NOT_ANSWERS}


def second_save(scene, row):
    """What became of a second tab's save, or None if the form does not edit."""
    name = next(one for one in scene.people if one in row.allowed and one != "stranger")
    client, url = scene.world.client(scene.people[name]), row.url(scene)
    (first, boxes), (second, _) = opened(client, url), opened(client, url)
    if first is None:
        return None

    def body():
        return bodies.for_pages(scene).get(row.address, _EDITS.get(row.address, {}))

    typed = dict.fromkeys(boxes[:1], "Typed in the first tab.")
    if client.post(url, first | typed | body()).status_code != 302:
        return None
    saved, _ = opened(client, url)
    if saved is None or answers_in(saved) == answers_in(first):
        return None
    needed = {k: v for k, v in body().items() if not any(second.get(k, ()))}
    answer = client.post(url, second | needed | dict.fromkeys(boxes[:1], "Typed in the second."))
    if answers_in(opened(client, url)[0]) != answers_in(saved):
        return "overwritten"
    return "refused" if "govuk-error-summary" in answer.text else "the same"


def test_no_form_that_edits_saves_over_what_it_has_not_shown(scene):
    results = {}
    for row in ROWS:
        if row.method == "POST" and row.allowed and not row.is_api:
            with transaction.atomic():
                if result := second_save(scene, row):
                    results[row.address] = result
                transaction.set_rollback(True)
    assert [address for address, result in results.items() if result == "overwritten"] == []
    assert {
        "/manage/organisations/{organisation}/",
        "/manage/routes/{route}/",
        "/manage/letterhead/",
        "/proposals/{draft}/draft/details/",
        "/cycles/revisions/{answering}/board/objections/{objection}/",
    } <= {address for address, result in results.items() if result == "refused"}
