"""Fifty operators send their responses to one proposal at the same instant, over HTTP."""

import http.client
import statistics
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.cookies import SimpleCookie
from urllib.parse import urlencode

import time_machine
from lxml import html

from consultation.cases.models import Consultee, Response
from tests.benchmarks.figures import Figure, p95
from tests.benchmarks.national import building, serving
from tests.benchmarks.national.cast import Cast
from tests.benchmarks.national.stories import NOW
from tests.servers import running
from tprflow.audit import log
from tprflow.audit.models import Event

OPERATORS = 50
BURSTS = 3  # after one that is not timed, while the server's threads connect and compile


class Browser:
    def __init__(self, port, client):
        self.port, self.cookies = port, client.cookies

    def ask(self, method, address, form=None):
        cookies = "; ".join(f"{name}={one.value}" for name, one in self.cookies.items())
        headers = {"Cookie": cookies, "Content-Type": "application/x-www-form-urlencoded"}
        link = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            link.request(method, address, form and urlencode(form), headers)
            reply = link.getresponse()
            for cookie in reply.headers.get_all("Set-Cookie", []):
                self.cookies.update(SimpleCookie(cookie))
            return reply.status, reply.read()
        finally:
            link.close()

    def respond(self, address, everyone):
        """How long the response took, from when everyone had filled in the form."""
        page = html.fromstring(self.ask("GET", address)[1])
        hidden = {one.name: one.value for one in page.xpath("//main//input[@type='hidden']")}
        return self._timed(everyone, 302, "POST", address, hidden | {"verdict": "agree"})

    def look(self, address, everyone):
        return self._timed(everyone, 200, "GET", address)

    def _timed(self, everyone, expected, *request):
        everyone.wait()
        started = time.perf_counter()
        status, _ = self.ask(*request)
        assert status == expected, status
        return time.perf_counter() - started


def measure():
    building.duplicate(building.NATIONAL, building.SPARE)
    port = running.free_port()
    with time_machine.travel(NOW, tick=False) as traveller:
        cast = Cast.found(traveller)
        people = cast.everyone[:OPERATORS]
        asked = [one.organisation for one in people]
        cases = [
            cast.submitted(
                *(cast.amendment(400, entry=cast.margins.pop()) for _ in "ab"), operators=asked
            )
            for _ in range(1 + BURSTS)
        ]
    browsers = [Browser(port, cast.client(one)) for one in people]
    before = Event.objects.last().number
    env = serving.environment(NOW, TPRFLOW_SITE_URL=f"http://127.0.0.1:{port}")
    with serving.module(
        env, "gunicorn", "-c", "python:tprflow.gunicorn", "-b", f"127.0.0.1:{port}"
    ):
        running.wait_for(lambda: running.is_listening(port), "gunicorn")
        bursts = [_at_once(browsers, Browser.respond, case.respond_url) for case in cases][1:]
        floor = p95(_at_once(browsers, Browser.look, "/accounts/"))
    times = [one for burst in bursts for one in burst]
    each = statistics.median(map(max, bursts)) / OPERATORS
    note = f"one is recorded every {each * 1000:.0f} ms"
    what = f"{OPERATORS} operators responding at once"
    baseline = f"{floor * 1000:.0f} ms for them all to open their account page at once"
    yield Figure(f"{what} ({note})", p95(times) * 1000, "ms", 500, baseline=baseline)

    assert log.first_fault(after=before) is None
    kept = [
        Response.objects.filter(consultee__round__case__in=cases),
        Consultee.objects.filter(round__case__in=cases, standing="answered"),
        Event.objects.filter(number__gt=before, kind="response.recorded"),
    ]
    wrong = max(abs(len(cases) * OPERATORS - one.count()) for one in kept)
    yield Figure(f"{what}: responses lost or doubled", wrong, "", 0)


def _at_once(browsers, act, address):
    everyone = threading.Barrier(len(browsers), timeout=120)
    with ThreadPoolExecutor(len(browsers)) as pool:
        return list(pool.map(lambda one: act(one, address, everyone), browsers))
