"""Many operators answer in the last second, and the server cannot take them all at once."""

import http.client
import json
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import timedelta

import requests
from django.conf import settings
from waitress import create_server, wasyncore

from consultation.api import tokens
from consultation.cases.models import Response
from tests import needs
from tests.servers import running
from tests.servers.site import EVERYTHING, ROOT
from tests.world import RESPONSES_CLOSE
from tprflow import arrival, clock
from tprflow.server import TimedChannel

LETTERS_LEAVE = RESPONSES_CLOSE + timedelta(minutes=settings.SLOW_UPLOAD_MINUTES)


class Call:
    """A response by the API, whose sending and whose answer the test can time apart."""

    def __init__(self, case, person):
        self.path = f"/api/v1/proposals/{case.proposal_id}/respond"
        self.token = tokens.make(person, name="Test", is_read_only=False)
        self.body = json.dumps({"revision": 1, "verdict": "agree"}).encode()

    def begin(self, port, **headers):
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=180)
        headers |= {
            "Authorization": f"Bearer {self.token}",
            "Content-Type": "application/json",
            "Content-Length": len(self.body),
        }
        self.connection.request("POST", self.path, self.body[:1], headers)

    def finish(self):
        self.connection.send(self.body[1:])

    def status(self):
        try:
            return self.connection.getresponse().status
        finally:
            self.connection.close()


@contextmanager
def nginx(site, folder):
    """The shipped configuration, on a loopback port and without TLS."""
    port, server = running.free_port(), (ROOT / "deploy/nginx.conf").read_text()
    server = re.sub(r"ssl_certificate.*", "", server).replace("443 ssl", f"127.0.0.1:{port}")
    server = server.replace("127.0.0.1:8000", f"127.0.0.1:{site.port}")
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    whole = folder / "nginx.conf"
    whole.write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; events {{}}\n"
        f"http {{ {temporary}\n{server}\n}}"
    )
    program = needs.program("nginx", "/usr/sbin/nginx")
    with running.process([program, "-c", whole, "-e", folder / "nginx.log"]):
        running.wait_for(lambda: running.is_listening(port), "nginx")
        yield port


def told_deemed(site):
    return [one["To"] for one in site.smtp.received if "deemed" in one["Subject"]]


def test_47_responses_sent_in_the_last_second_are_all_in_time(site):
    world = site.world
    people = [*world.operators[:3], *(world._operator(f"Operator {n}") for n in range(44))]
    case = world.submitted(operators=[one.organisation for one in (*people, world.charter)])
    world.move_to(RESPONSES_CLOSE - timedelta(hours=1))
    before, calls = site.begin(), [Call(case, person) for person in people]
    site.start(*EVERYTHING)

    # Every thread of the web server is held up, so the rest are still in its queue after 5pm.
    with site.stalling("cases_response") as held_up:
        clock.move_to(RESPONSES_CLOSE - timedelta(seconds=1))
        for call in calls:
            call.begin(site.port)
            call.finish()
        held_up()
        clock.move_to(max(RESPONSES_CLOSE, clock.now()))
    with ThreadPoolExecutor(len(calls)) as pool:
        assert set(pool.map(Call.status, calls)) == {200}

    assert Response.objects.filter(is_late=False, entered_at__gte=RESPONSES_CLOSE).count() >= 46
    assert not Response.objects.filter(is_late=True).exists()
    clock.move_to(LETTERS_LEAVE)
    site.settle()
    standings = world.standings(case)
    assert standings.pop("Charter") == "deemed"
    assert (len(standings), set(standings.values())) == (47, {"answered"})
    assert told_deemed(site) == [world.charter.email]
    assert site.is_sound(before)


def test_behind_nginx_a_slow_upload_is_timed_from_its_start(site, tmp_path):
    world = site.world
    case = world.submitted(operators=[world.metro.organisation, world.charter.organisation])
    world.move_to(RESPONSES_CLOSE - timedelta(hours=1))
    slow, late = Call(case, world.metro), Call(case, world.charter)
    site.env["TPRFLOW_ARRIVAL_HEADER"] = "X-Request-Start"
    site.start(*EVERYTHING)

    with nginx(site, tmp_path) as port:
        slow.begin(port)
        # nginx serves in turn, so it has read the first request once it has answered this one.
        assert requests.get(f"http://127.0.0.1:{port}/healthz", timeout=60).status_code == 200
        clock.move_to(RESPONSES_CLOSE)
        running.wait_for(lambda: clock.now() > RESPONSES_CLOSE + timedelta(seconds=1), "a second")
        late.begin(port, **{"X-Request-Start": f"t={time.time() - 600:.3f}"})  # nginx replaces it
        late.finish()
        slow.finish()
        assert (slow.status(), late.status()) == (200, 200)

    lateness = Response.objects.values_list("organisation__name", "is_late")
    assert dict(lateness) == {"Metro": False, "Charter": True}
    clock.move_to(LETTERS_LEAVE)
    site.settle()
    assert told_deemed(site) == [world.charter.email]


def test_the_single_process_server_times_an_upload_from_its_start():
    """Waitress reads the whole body before it calls the application."""
    seen = []

    def application(environ, start_response):
        seen.append(environ[arrival.FIRST_READ])
        start_response("200 OK", [])
        return []

    sockets = {}
    server = create_server(application, map=sockets, host="127.0.0.1", port=0)
    server.channel_class = TimedChannel
    serving = threading.Thread(target=server.run, daemon=True)
    serving.start()
    slow, quick = (
        http.client.HTTPConnection("127.0.0.1", server.effective_port, timeout=60) for _ in range(2)
    )
    try:
        slow.request("POST", "/", b"1", {"Content-Length": 2})
        for _ in range(2):  # by the second, the server has surely read the first byte
            quick.request("GET", "/")
            quick.getresponse().read()
        slow.send(b"2")
        slow.getresponse()
    finally:
        slow.close()
        quick.close()
        server.task_dispatcher.shutdown()
        server.trigger.pull_trigger(lambda: wasyncore.close_all(sockets))
        serving.join()
    assert seen[2] < seen[1]
