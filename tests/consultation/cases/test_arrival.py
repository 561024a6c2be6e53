"""The server's own delay never costs an operator a right."""

from datetime import timedelta
from io import BytesIO

import pytest
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.urls import reverse

from consultation.api import tokens
from consultation.cases.models import Appeal, Deadline, Response
from consultation.cases.services import appeals
from tests import guarantees
from tests.consultation.cycles.conftest import Cycling
from tests.forms import filled_in, send
from tests.world import DECISION_DUE, RESPONSES_CLOSE, london
from tprflow import arrival, clock
from tprflow.errors import Refused
from tprflow.jobs.models import Job

SECOND = timedelta(seconds=1)
JUST_IN_TIME = RESPONSES_CLOSE - SECOND


@pytest.fixture
def case(world):
    case = world.submitted()
    world.move_to(JUST_IN_TIME)
    yield case
    guarantees.check(caught_up=False)


@pytest.fixture
def proxy(settings):
    settings.ARRIVAL_HEADER = "X-Request-Start"


def stamp(instant):
    return {"X-Request-Start": f"t={instant.timestamp():.3f}"}


def on_the_page(world, case, person, headers=None):
    client = world.client(person)
    answers = filled_in(client.get(case.respond_url)) | {"verdict": "agree"}
    client.post(case.respond_url, answers, headers=headers)
    return Response.objects.get(organisation=person.organisation)


def by_the_api(world, case, person, headers=None):
    token = tokens.make(person, name="Test", is_read_only=False)
    world.client(person).post(
        f"/api/v1/proposals/{case.proposal_id}/respond",
        {"verdict": "agree", "revision": 1},
        content_type="application/json",
        headers={"Authorization": f"Bearer {token}", **(headers or {})},
    )
    return Response.objects.get(organisation=person.organisation)


def upload_slowly(world, case, person, *, until):
    """The clock moves on, and the worker runs, while the request's body is being read."""

    class Slow(BytesIO):
        def read(self, *size):
            world.move_to(until)
            return super().read(*size)

    client = world.client(person)
    body = encode_multipart(
        BOUNDARY, filled_in(client.get(case.respond_url)) | {"verdict": "agree"}
    )
    client.generic("POST", case.respond_url, body, MULTIPART_CONTENT, **{"wsgi.input": Slow(body)})
    return Response.objects.get(organisation=person.organisation)


@pytest.mark.parametrize("respond", [on_the_page, by_the_api])
def test_without_a_proxy_a_response_seen_during_the_grace_is_in_time(world, case, respond):
    world.move_to(RESPONSES_CLOSE + arrival.grace() - SECOND)
    assert set(world.standings(case).values()) == {"awaited"}
    response = respond(world, case, world.metro)
    assert (response.is_late, response.entered_at) == (False, clock.now())
    assert response.received_at < RESPONSES_CLOSE
    assert "first seen at 5:01pm" in world.events("response.recorded")[0].summary

    world.move_past(RESPONSES_CLOSE)
    assert respond(world, case, world.charter).is_late
    standings = world.standings(case)
    assert (standings["Metro"], standings["Charter"]) == ("answered", "deemed")
    assert {one.at for one in world.events("consultee.deemed")} == {RESPONSES_CLOSE}
    assert case.deadlines.running().get().due_at == DECISION_DUE


@pytest.mark.parametrize("respond", [on_the_page, by_the_api])
def test_a_trusted_proxy_s_time_is_exact(world, case, respond, proxy):
    world.move_to(RESPONSES_CLOSE + 30 * SECOND)
    queued = respond(world, case, world.metro, stamp(JUST_IN_TIME))
    assert (queued.is_late, queued.received_at) == (False, JUST_IN_TIME)
    assert respond(world, case, world.charter, stamp(RESPONSES_CLOSE)).is_late


def test_the_header_counts_for_nothing_unless_it_is_configured(world, case):
    world.move_past(RESPONSES_CLOSE)
    assert on_the_page(world, case, world.metro, stamp(JUST_IN_TIME)).is_late


@pytest.mark.parametrize("text", ["1654703999", "1654703999000", "t=1654703999000000"])
def test_the_header_may_be_in_seconds_or_finer(world, case, proxy, text):
    world.move_to(RESPONSES_CLOSE + SECOND)
    response = by_the_api(world, case, world.metro, {"X-Request-Start": text})
    assert response.received_at == JUST_IN_TIME


@pytest.mark.parametrize("text", ["", "soon", "t=1,t=2", "1054703999", "9999999999", "9" * 99])
def test_a_header_that_is_no_recent_time_is_ignored(world, case, proxy, text):
    world.move_past(RESPONSES_CLOSE)
    response = by_the_api(world, case, world.metro, {"X-Request-Start": text})
    assert (response.is_late, response.received_at) == (True, clock.now())


def test_an_upload_that_outlasts_the_grace_is_timed_from_its_start(world, case, mailoutbox):
    response = upload_slowly(world, case, world.metro, until="2022-06-08T17:10")
    assert (response.is_late, response.received_at) == (False, JUST_IN_TIME)
    assert response.entered_at == london("2022-06-08T17:10")
    assert appeals.forfeited(case, world.metro.organisation) == ""
    world.move_to("2022-06-08T18:00")
    told = [one.to for one in mailoutbox if "deemed to agree" in one.subject]
    assert sorted(told) == [[one.email] for one in (world.charter, world.freight, world.intercity)]


def test_a_job_set_for_the_deadline_itself_comes_back_after_the_grace(world, settings):
    settings.GRACE_SECONDS = 0
    case = world.submitted()
    assert Job.objects.get(handler="cases.expire").run_at == RESPONSES_CLOSE
    settings.GRACE_SECONDS = 300
    world.move_to("2022-06-08T17:04:59")
    assert world.stage(case) == "consulting"
    world.move_to("2022-06-08T17:05")
    assert world.stage(case) == "deciding"


def test_a_planner_cannot_decide_during_the_grace(world, case):
    world.move_to(RESPONSES_CLOSE)
    with pytest.raises(Refused, match="may still be arriving, until 5:02pm"):
        world.decide(case)


def test_an_appeal_seen_during_the_grace_is_in_time(world, case):
    for person in world.operators:
        world.respond(case, person)
    closes = world.decide(case).appeal_deadline.due_at
    world.move_to(closes - SECOND)
    address, clients = case.url_for("appeal"), [world.client(one) for one in world.operators[:2]]
    pages = [client.get(address) for client in clients]
    answers = {"grounds": "Unfair.", "changes": case.rounds.get().changes[0].pk}
    world.move_to(closes + 90 * SECOND)
    send(clients[0], address, page=pages[0], **answers)
    world.move_past(closes)
    assert "The time to appeal ended" in send(clients[1], address, page=pages[1], **answers).text
    [appeal] = Appeal.objects.all()
    assert (appeal.organisation, appeal.lodged_at < closes) == (world.metro.organisation, True)
    assert world.stage(case) == "appealed"


def test_a_representation_seen_during_the_grace_is_in_time(world):
    cycling = Cycling(world)
    cycling.propose()
    cycling.issue_draft()
    world.move_to("2022-11-25T17:01")
    answer = f"verdict_{cycling.changes()[0].pk}"
    send(world.client(world.metro), cycling.route_cycle.respond_url, **{answer: "agree"})
    assert not Response.objects.get().is_late


def test_a_proposal_that_arrived_before_5pm_is_received_that_day(world, proxy):
    proposal, client = world.draft(author=world.metro), world.client(world.metro)
    address = reverse("cases:submit", args=[proposal.pk])
    world.move_to("2022-05-23T17:00:05")
    headers = stamp(london("2022-05-23T16:59:59"))
    client.post(address, filled_in(client.get(address)), headers=headers)
    assert Deadline.objects.get().due_at == RESPONSES_CLOSE


def test_a_planner_s_own_deadline_has_no_grace(world, case):
    world.move_to(DECISION_DUE)
    assert [one.at for one in world.events("deadline.overdue")] == [DECISION_DUE]
