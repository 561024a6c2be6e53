"""What holds for every address: errors, pages and repeats."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from lxml import html

from consultation.api import v1
from consultation.api.models import Receipt
from consultation.cases.services import appeals
from proposals.models import Proposal
from tests.consultation.api.calling import Api, fault
from tprflow.web.fields import MAX_TEXT

KEY = {"HTTP_IDEMPOTENCY_KEY": "one"}


def test_every_error_has_one_shape_and_names_its_field(world, settings):
    api, start = Api(world.metro), {"edition": world.baseline.pk}
    for request, expected in [
        (("GET", "nothing"), (404, "not_found", None)),
        (("POST", "proposals/"), (404, "not_found", None)),
        (("GET", f"proposals/{'9' * 30}"), (404, "not_found", None)),
        (("PUT", "proposals"), (405, "wrong_method", None)),
        (("POST", "openapi.json"), (405, "wrong_method", None)),
        (("GET", "proposals?numbr=1"), (422, "invalid", "numbr")),
        (("GET", "proposals?number=%00"), (422, "invalid", "number")),
        (("GET", f"proposals?offset={'9' * 30}"), (422, "invalid", "offset")),
        (("GET", "proposals?limit=1&limit=2"), (422, "invalid", "limit")),
        (("POST", "files"), (422, "invalid", "file")),
    ]:
        assert fault(api.send(*request)) == expected, request
    for body, expected in [
        ("{", (400, "unreadable", None)),
        (b'{"title": "\xff"}', (400, "unreadable", None)),
        ("[" * 100_000, (400, "unreadable", None)),
        ("", (422, "invalid", None)),
        ([], (422, "invalid", None)),
        ({}, (422, "invalid", "edition")),
        ({"edition": True}, (422, "invalid", "edition")),
        ({"edition": 99999}, (422, "invalid", "edition")),
        (f'{{"edition": {"9" * 5000}}}', (422, "invalid", "edition")),
        ('{"edition": NaN}', (422, "invalid", "edition")),
        (start | {"titel": ""}, (422, "invalid", "titel")),
        (start | {"title": "a\0b"}, (422, "invalid", "title")),
        (start | {"related": ["\ud800"]}, (422, "invalid", "related.0")),
        (start | {"\ud800": 1}, (422, "invalid", None)),
        (start | {"title": "x" * 201}, (422, "invalid", "title")),
        (start | {"reason": "x" * (MAX_TEXT + 1)}, (422, "invalid", "reason")),
        (start | {"planned_date": 0}, (422, "invalid", "planned_date")),
        (start | {"planned_date": "9999-01-01"}, (422, "invalid", "planned_date")),
        (start | {"related": ["WES-0404"]}, (422, "refused", "related")),
    ]:
        assert fault(api.send("POST", "proposals", body)) == expected, str(body)[:80]
    assert fault(api.client.post("/api/v1/proposals", start)) == (400, "unreadable", None)
    assert api.send("PUT", "proposals")["Allow"] == "GET, POST"
    assert not Proposal.objects.exists()
    api.post("proposals", **start, title="x" * 200, reason="🚂" * MAX_TEXT)
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 10
    assert fault(api.send("POST", "proposals", start)) == (413, "too_large", None)


def test_a_broken_upload_has_the_same_shape(world):
    response = Api(world.metro).client.generic("POST", "/api/v1/files", "x", "multipart/form-data")
    assert fault(response) == (400, "unreadable", None)


def test_a_repeated_post_acts_once_and_gives_the_same_answer(world):
    api, start = Api(world.metro), {"edition": world.baseline.pk, "title": "Once"}
    first = api.send("POST", "proposals", start, **KEY)
    again = Api(world.metro).send("POST", "proposals", dict(reversed(start.items())), **KEY)
    assert (again.status_code, again.content) == (201, first.content)
    assert again["Idempotent-Replayed"] == "true"
    different = api.send("POST", "proposals", start | {"title": "Twice"}, **KEY)
    assert fault(different) == (409, "key_reused", "Idempotency-Key")
    assert Proposal.objects.count() == 1
    theirs = Api(world.freight).send("POST", "proposals", start, **KEY)
    assert theirs.json()["organisation"]["name"] == "Freight"


def test_a_refusal_leaves_its_key_free_and_an_upload_is_known_by_its_content(world):
    api = Api(world.metro)
    api.send("POST", "proposals", {"edition": world.baseline.pk, "related": ["X"]}, **KEY)
    assert not Receipt.objects.exists()
    first = api.upload(**KEY)
    assert api.upload(**KEY) == first
    assert api.download(f"files/{first}") == b"a note"
    with pytest.raises(AssertionError, match="key_reused"):
        api.upload(content=b"b note", **KEY)


def test_two_posts_at_once_with_one_key_act_once(committed_world, race):
    start = {"edition": committed_world.baseline.pk}
    callers = [Api(committed_world.metro) for _ in range(2)]
    answers = race(*(lambda a=api: a.send("POST", "proposals", start, **KEY) for api in callers))
    assert [one.json()["id"] for one in answers] == [Proposal.objects.get().pk] * 2


def test_following_next_gives_every_row_once(world):
    api, path, found = Api(world.metro), f"/api/v1/editions/{world.baseline.pk}/rules?limit=3", []
    while path:
        page = api.client.get(path).json()
        path, found = page["next"], found + page["items"]
    assert [tuple(one["wording"]["cells"]) for one in found] == world.printed()


def test_no_list_makes_more_queries_for_more_rows(world, tovrs):
    entries = [world.entry(words) for words in ("any other pair", "terminating", "other trains")]
    made = [world.amendment(200, entry=one) for one in entries]
    cases = [world.accepted(*made[:2]), world.accepted(made[2])]
    for case in cases:
        changes = case.proposal.current.changes.all()
        appeals.lodge(world.metro, case, changes=changes, grounds="No.")
    edition, api = world.publish(*cases), Api(world.planner)
    for day in ("2022-10-01", "2022-11-01"):
        Api(world.admin).post(f"editions/{edition.pk}/corrections", in_force_on=day, reason="Slip.")
    revised = world.submitted().proposal_id
    api.post(f"proposals/{revised}/draft")
    world.draft()
    requests = [tovrs.submit("tovr-1", headcode=one) for one in ("6L46", "6L47")]
    tovrs.consult(requests[0])
    ids = {
        "tovrs": requests[0].pk,
        "editions": edition.pk,
        "rules": entries[0].entry_id,
        "proposals": cases[0].proposal_id,
    }
    for path, methods in v1.document()["paths"].items():
        if methods.get("get", {}).get("operationId", "").startswith("list_"):
            path = path.removeprefix("/api/v1/")
            pk = revised if path.endswith("revisions") else ids.get(path.partition("/")[0])
            counts = []
            for limit in (1, 500):
                with CaptureQueriesContext(connection) as queries:
                    rows = api.items(f"{path.format(id=pk, number=1)}?limit={limit}")
                counts.append(len(queries))
            assert len(rows) > 1, path
            assert counts[0] == counts[1], path


def test_the_reference_lists_every_address_and_needs_no_other_host():
    page = html.fromstring(Client().get("/api/v1/", follow=True).text)
    document = Client().get("/api/v1/openapi.json").json()
    ids = set(page.xpath("//@id"))
    calls = [one for methods in document["paths"].values() for one in methods.values()]
    assert {one["operationId"] for one in calls} == {one.name for one in v1.patterns()} <= ids
    links = page.xpath("//@href | //@src")
    assert all(one[1:] in ids if one[0] == "#" else one[0] == "/" != one[1:2] for one in links)


def test_storage_that_fails_is_an_outage_and_not_a_fault_of_the_request(world, settings, tmp_path):
    api, blocked = Api(world.metro), tmp_path / "not-a-folder"
    blocked.touch()
    settings.MEDIA_ROOT = blocked
    answer = api.client.post("/api/v1/files", {"file": SimpleUploadedFile("a.txt", b"A note")})
    assert (fault(answer), answer["Retry-After"]) == ((503, "unavailable", None), "60")
