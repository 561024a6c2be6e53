"""Every route and method, for every kind of person, against table.txt."""

from collections import defaultdict
from urllib.parse import urlsplit

import pytest
from django.urls import Resolver404, get_resolver, resolve

from consultation.api import v1
from tests.consultation.api.calling import Api
from tests.permissions.table import ROWS, routes

pytestmark = pytest.mark.django_db

METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}


def route_of(url):
    try:
        return resolve(urlsplit(url).path).route
    except Resolver404:
        return f"no route for {url}"


def by_route(scene):
    found = defaultdict(list)
    for row in ROWS:
        found[route_of(row.url(scene))].append(row)
    return found


def test_the_table_has_every_route_and_no_other(scene):
    listed = by_route(scene)
    assert sorted(set(routes()) - set(listed)) == [], "Add these to table.txt"
    assert sorted(set(listed) - set(routes())) == [], "Remove these from table.txt"
    assert [str(row) for row in listed["^api/"]] == ["GET /api/v2/"]  # or it would hide a lost one


def test_the_table_has_every_operation_of_the_api(scene):
    described = {
        (route_of(path.format_map(defaultdict(lambda: 1))), method.upper())
        for path, methods in v1.document()["paths"].items()
        for method in methods
    }
    listed = {(route, row.method) for route, rows in by_route(scene).items() for row in rows}
    assert described - listed == set()


def test_those_named_can_and_the_rest_cannot(scene, visitors):
    faults = [fault for row in ROWS for fault in faults_in(row, scene, visitors)]
    assert not faults, "\n".join(faults)


def faults_in(row, scene, visitors):
    url, allowed = row.url(scene), [name for name in scene.people if name in row.allowed]
    for name in scene.people:
        if row.method == "GET":
            visit = visitors.open(name, url)
        else:  # whoever is to be refused sends a form that works for someone else
            author = name if name in allowed or row.is_api else allowed[0]
            visit = visitors.send(name, row.method, url, visitors.body(row, author))
        if name in allowed and not worked(row, visit):
            yield f"{row}: {name} could not: {visit}"
        if name not in allowed and not was_refused(row, visit):
            yield f"{row}: {name} was not refused: {visit}"


def worked(row, visit):
    if visit.is_refusal or visit.status >= 400:
        return False
    if row.method != "GET" and ":proof" not in row.notes:
        # A form that is shown again was not accepted, even if its upload was kept.
        is_accepted = b"govuk-error-summary" not in visit.content
        return is_accepted and bool(visit.written) != (":no-write" in row.notes)
    headers = visit.response.headers
    is_attachment = headers.get("Content-Disposition", "").startswith("attachment;")
    if ":file" in row.notes:
        return is_attachment and headers["X-Content-Type-Options"] == "nosniff"
    return not visit.response.streaming and "Content-Disposition" not in headers


def was_refused(row, visit):
    is_told = visit.is_refusal or (":quiet" in row.notes and visit.status < 500)
    return is_told and not visit.written


def test_a_method_that_the_table_does_not_give_does_nothing(scene, visitors):
    """A page answers HEAD, and a POST that it has no use for, as it does GET."""
    faults = []
    for rows in by_route(scene).values():
        url, listed = rows[0].url(scene), {row.method for row in rows}
        allowed = {name for row in rows if row.url(scene) == url for name in row.allowed}
        insider = [name for name in scene.people if name in allowed][-1:]
        outsider = [name for name in scene.people if name not in allowed][-1:]
        for method in sorted(METHODS - listed):
            is_read = method in ("HEAD", "POST") and "GET" in listed
            for name in {"HEAD": outsider, "POST": outsider + insider}.get(method, insider):
                visit = visitors.send(name, method, url)
                is_stopped = visit.is_refusal or visit.status == 405
                if visit.written or not (is_stopped or (is_read and name in allowed)):
                    faults.append(f"{method} {url} by {name}: {visit}")
    assert not faults, "\n".join(faults)


def test_the_api_ignores_a_cookie_and_a_read_only_token_changes_nothing(scene, visitors):
    read_only = {
        name: Api(person, is_read_only=True) for name, person in scene.people.items() if person
    }
    for api in read_only.values():
        api.get("me")
    for row in (row for row in ROWS if row.is_api and row.allowed):
        name, url = min(row.allowed), row.url(scene)
        if "stranger" not in row.allowed:
            assert visitors.send(name, row.method, url, headers={}).status == 401, row
        if row.method != "GET" and ":no-write" not in row.notes:
            body, headers = visitors.body(row, name), read_only[name].headers
            visit = visitors.send(name, row.method, url, body, headers=headers)
            assert (visit.status, visit.written) == (403, set()), row


def test_a_real_installation_has_none_of_the_demos_routes(scene, visitors):
    own = set(routes(get_resolver("consultation.demo.urls"))) - set(routes())
    assert "demo/accounts/<int:pk>/" in own
    for route in own:
        url = "/" + route.replace("<int:pk>", str(scene.world.admin.pk))
        for name in ("stranger", "admin"):
            assert [visitors.send(name, one, url).status for one in ("GET", "POST")] == [404, 404]
