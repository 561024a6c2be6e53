"""Things break under a running installation, and the guarantees hold."""

import itertools
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
import redis
import requests
from django.conf import settings
from django.db import connection

from consultation.cases.models import Position
from consultation.publishing.models import Publication
from rulebook.models import Edition
from tests import guarantees
from tests.forms import words
from tests.servers import running
from tests.servers.site import EVERYTHING
from tests.world import DECISION_DUE, RESPONSES_CLOSE
from tprflow import clock
from tprflow.audit.log import key_of
from tprflow.files import store
from tprflow.files.models import StoredFile
from tprflow.jobs import dispatch, queue
from tprflow.jobs.queue import Lane
from tprflow.mail.models import Message

WORKERS = ("beat", "worker@celery", "worker@mail")
# By this long after a deadline, it has taken effect and its letters are free to leave.
LATER = timedelta(minutes=settings.SLOW_UPLOAD_MINUTES)
JUST_BEFORE = RESPONSES_CLOSE - timedelta(hours=1)


def awaiting_charter(world):
    """A case an hour from its deadline, whose notices left, and on which Charter is silent."""
    case = world.submitted()
    for person in world.operators[:3]:
        world.respond(case, person)
    world.move_to(JUST_BEFORE)
    return case


def deemings(world):
    return [(one.at, one.actor_name) for one in world.events("consultee.deemed")]


def deemed(times=1):
    return [(RESPONSES_CLOSE, "Deadline task")] * times


def order_for(world, case):
    return {"based_on": world.book.pk, "proposals": [case.proposal_id], "in_force_on": "2022-12-04"}


def commentary_job():
    return queue.waiting_in(Lane.SLOW).filter(handler="documents.render")


def test_a_worker_is_killed_half_way_through_a_deadline(site):
    world = site.world
    case = awaiting_charter(world)
    before = site.begin()
    site.start(*WORKERS)
    with site.stalling("mail_message") as held_up:
        clock.move_to(RESPONSES_CLOSE + LATER)
        held_up()  # it has marked the deadline as passed, and is telling Charter
        site.kill("worker@celery")
    assert (deemings(world), world.standings(case)["Charter"]) == ([], "awaited")

    site.start("worker@celery")
    site.pass_time(seconds=queue.LEASE.total_seconds())
    site.settle()
    assert (deemings(world), world.stage(case)) == (deemed(), "deciding")
    assert site.is_sound(before)


def test_the_web_server_and_then_a_worker_are_killed_half_way_through_publishing(site):
    world = site.world
    case = world.accepted()
    world.move_to("2022-07-01T10:00")
    before, admin, order = site.begin(), site.caller(world.admin), order_for(world, case)
    site.start("web")
    with ThreadPoolExecutor() as pool, site.stalling("mail_message") as held_up:
        publishing = pool.submit(admin, "editions", **order)
        held_up()  # the edition is written, and the operators are being told
        site.kill("web")
        with pytest.raises(requests.ConnectionError):
            publishing.result()
    assert (Edition.objects.count(), Publication.objects.count()) == (1, 0)

    site.start("web")
    assert admin("editions", **order).status_code == 201
    with site.stalling("documents_document") as held_up:
        site.start(*WORKERS, "worker@slow")
        held_up()  # the commentary is rendered, and is about to be stored
        site.kill("worker@slow")
    assert Publication.objects.get().commentary.file is None

    site.start("worker@slow")
    site.pass_time(seconds=queue.LEASE.total_seconds())
    site.settle(lambda: queue.quick() | commentary_job())
    site.kill("worker@slow")
    assert store.read(Publication.objects.get().commentary.file).startswith(b"%PDF")
    assert [len(world.events(one)) for one in ("edition.published", "document.rendered")] == [1, 1]
    assert store.first_fault() is None
    assert site.is_sound(before)


def test_redis_is_flushed_and_then_restarted_with_work_in_it(site):
    world, broker = site.world, redis.Redis.from_url(site.redis.url)
    before, metro = site.begin(), site.caller(world.metro)
    case = world.submitted()
    site.start("web", "beat", "worker@celery")
    for _ in ("before the flush", "after it"):
        broker.flushall()
        site.pass_time(seconds=dispatch.REDISPATCH.total_seconds())
        running.wait_for(lambda: broker.llen("mail"), "the notices to reach Redis")
    site.redis.crash()
    answer = metro(f"proposals/{case.proposal_id}/respond", revision=1, verdict="agree")
    assert answer.status_code == 200

    site.redis.start()
    site.start("worker@mail")
    site.pass_time(seconds=dispatch.REDISPATCH.total_seconds())
    site.settle()
    clock.move_to(RESPONSES_CLOSE + LATER)
    site.settle()
    assert (deemings(world), world.standings(case)["Metro"]) == (deemed(3), "answered")
    assert site.is_sound(before)


def test_postgresql_crashes_while_operators_respond_and_again_during_the_deadline(site):
    world = site.world
    case = awaiting_charter(world)
    before, acknowledged, refused, enough = site.begin(), [], [], threading.Event()
    callers = [site.caller(person) for person in world.operators[:3]]
    site.start(*EVERYTHING)

    def keep_responding(post):
        for turn in itertools.takewhile(lambda n: n < 5000 and not enough.is_set(), turns):
            stance = {"verdict": "counter", "counter_s": 210, "reasons": f"Reason {turn}"}
            answer = post(f"proposals/{case.proposal_id}/respond", revision=1, **stance)
            (acknowledged if answer.ok else refused).append((stance["reasons"], answer.status_code))
            enough.wait(0 if answer.ok else 0.2)

    turns = itertools.count()
    with ThreadPoolExecutor() as pool:
        responders = [pool.submit(keep_responding, post) for post in callers]
        try:
            running.wait_for(lambda: len(acknowledged) >= 6, "responses")
            site.database.crash()
            try:
                probes = [site.get(path).status_code for path in ("/healthz", "/readyz")]
                running.wait_for(lambda: len(refused) >= 3, "refusals")
            finally:
                site.database.start()
            so_far = len(acknowledged)
            running.wait_for(lambda: len(acknowledged) >= so_far + 6, "responses after the crash")
        finally:
            enough.set()
        assert [one.result() for one in responders] == [None] * 3
    connection.close()
    assert (probes, {status for _, status in refused}) == ([200, 503], {503})
    held = set(Position.objects.values_list("reasons", flat=True))
    assert {reasons for reasons, _ in acknowledged} <= held

    site.pass_time(minutes=2)
    site.settle()
    with site.stalling("mail_message") as held_up:
        clock.move_to(RESPONSES_CLOSE + LATER)
        held_up()
        site.database.crash()
    site.database.start()
    connection.close()
    site.pass_time(minutes=2)
    running.wait_for(lambda: deemings(world), "the deadline")
    site.settle()
    assert deemings(world) == deemed()
    assert site.is_sound(before, may_repeat_mail=True)


def test_two_beats_and_two_workers_settle_each_deadline_once(site):
    world = site.world
    cases = [world.submitted() for _ in range(8)]
    world.move_to(JUST_BEFORE)
    before = site.begin()
    site.start(*WORKERS, *WORKERS)
    running.wait_for(lambda: dispatch.last_sweep() > site.swept_before, "a sweep")
    clock.move_to(RESPONSES_CLOSE + LATER)
    site.settle()
    assert (deemings(world), {world.stage(case) for case in cases}) == (deemed(32), {"deciding"})
    assert site.is_sound(before)


def test_everything_is_stopped_for_three_days_over_a_deadline(site):
    world = site.world
    case = awaiting_charter(world)
    before = site.begin()
    site.start(*EVERYTHING)
    running.wait_for(lambda: dispatch.last_sweep() > site.swept_before, "a sweep")
    site.kill()
    site.redis.crash()
    site.database.crash()
    site.pass_time(days=3)

    site.database.start()
    connection.close()
    site.redis.start()
    site.start(*EVERYTHING)
    site.settle()
    [event] = world.events("consultee.deemed")
    assert event.at == RESPONSES_CLOSE < event.recorded_at - timedelta(days=2)
    assert case.deadlines.running().get().due_at == DECISION_DUE  # counted from the true instant
    assert site.is_sound(before)


def test_mail_is_refused_for_an_hour(site):
    """One case's notices get through afterwards. The other's deadline falls in that hour."""
    world = site.world
    before = site.begin()
    unheard = world.submitted()
    clock.move_to(RESPONSES_CLOSE - timedelta(minutes=30))
    heard = world.submitted()
    site.smtp.mood = "refusing"
    site.start(*EVERYTHING)
    for _ in range(4):
        site.settle()
        site.pass_time(minutes=15)
    site.settle()
    assert {one.state for one in Message.objects.waiting()} == {"Retrying"}
    outdated = Message.objects.exclude(discarded_because="")
    assert {one.about for one in outdated} == {key_of(unheard.subject)}
    assert "Try again later" in words(world.client(world.admin).get("/manage/outbox/"))
    assert site.get("/readyz?strict").status_code == 503
    assert site.get("/readyz").json()["unsent_mail"] == Message.objects.waiting().count()

    site.smtp.mood = "willing"
    site.pass_time(minutes=15)
    site.settle()
    assert (set(world.standings(unheard).values()), deemings(world)) == ({"unnotified"}, [])
    clock.move_to(heard.deadlines.running().first().due_at + LATER)
    site.settle()
    assert set(world.standings(heard).values()) == {"deemed"}
    assert site.is_sound(before)


def test_files_cannot_be_written_for_a_while(site, settings):
    world, folder = site.world, settings.MEDIA_ROOT
    case = world.accepted()
    world.move_to("2022-07-01T10:00")
    before, admin, files = site.begin(), site.caller(world.admin), StoredFile.objects.count()
    aside = folder.rename(folder.with_name("aside"))
    folder.write_text("The volume has gone.")
    site.start(*EVERYTHING, "worker@slow")
    upload = admin("files", upload=("note.txt", b"a note"))
    assert (upload.status_code, StoredFile.objects.count()) == (503, files)
    assert "note.txt could not be stored" in upload.text
    assert admin("editions", **order_for(world, case)).status_code == 201
    running.wait_for(lambda: commentary_job().exclude(error="").exists(), "the job to fail")
    assert "could not be stored" in words(world.client(world.admin).get("/manage/status/"))
    guarantees.check(since=before)

    folder.unlink()
    aside.rename(folder)
    site.settle(lambda: queue.quick() | queue.waiting_in(Lane.SLOW))
    world.client(world.admin).post("/manage/outbox/retry/")
    site.settle(lambda: queue.quick() | queue.waiting_in(Lane.SLOW))
    assert store.read(Publication.objects.get().commentary.file).startswith(b"%PDF")
    assert store.first_fault() is None
    assert site.is_sound(before)


def test_a_stuck_pdf_and_a_silent_mail_server_delay_no_deadline(site):
    world = site.world
    accepted = world.accepted(world.amendment(200))
    awaiting_charter(world)
    world.publish(accepted)
    site.smtp.mood = "silent"
    with site.stalling("documents_document") as held_up:
        site.start(*WORKERS, "worker@slow")
        held_up()
        running.wait_for(lambda: site.smtp.callers >= dispatch.MAIL_AT_ONCE, "the mail workers")
        clock.move_to(RESPONSES_CLOSE + LATER)
        assert running.wait_for(lambda: deemings(world), "the deadline") == deemed()
        assert site.smtp.received == []
