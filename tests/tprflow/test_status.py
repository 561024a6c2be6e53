from datetime import timedelta

import pytest
from django.test import Client

from tests.forms import words
from tests.world import START
from tprflow.jobs import queue
from tprflow.jobs.models import Job


@pytest.fixture
def swept(world):
    world.work(slow=True)
    return world


def readiness(query=""):
    response = Client().get(f"/readyz{query}")
    return response.status_code, response.json()["problems"]


def test_a_service_that_is_keeping_up_says_so(swept):
    assert Client().get("/readyz?strict").json() == {
        "ready": True,
        "last_sweep": "2022-05-23T09:00:00Z",
        "failed_jobs": 0,
        "unsent_mail": 0,
        "due_jobs": {"celery": 0, "mail": 0, "slow": 0},
        "problems": [],
    }
    assert "Everything is running" in words(swept.client(swept.admin).get("/manage/status/"))


def test_stopped_workers_alarm_a_monitor_and_the_admin_but_keep_nobody_out(swept):
    swept.submitted()
    swept.move_to(START + timedelta(minutes=31), worker=False)
    status, problems = readiness()
    assert (status, readiness("?strict")[0]) == (200, 503)
    assert problems[0].startswith("Deadlines are not being swept")
    assert "Mail: work is waiting too long for a worker." in problems
    assert Client().get("/readyz").json()["unsent_mail"] >= 4
    assert problems[0] in words(swept.client(swept.admin).get("/"))


def test_an_admin_sees_why_a_job_failed_and_retries_that_one(swept):
    first, second = (queue.schedule("no.such_handler", number) for number in (1, 2))
    Job.objects.update(attempts=queue.MAX_ATTEMPTS)
    swept.work()
    admin = swept.client(swept.admin)
    assert readiness() == (200, ["2 jobs failed."])
    assert "Given up" in words(admin.get("/manage/status/"))
    admin.post(f"/manage/status/jobs/{second.pk}/retry/")
    assert list(queue.due()) == [second]
    assert Job.objects.get(pk=first.pk).state == "failed"


def test_mail_with_no_server_to_go_to_is_a_problem(swept, settings):
    settings.MAIL_LEAVES = False
    swept.submitted()
    swept.work()
    assert readiness() == (200, ["No mail server is set, so mail cannot leave."])


def test_the_page_shows_that_files_cannot_be_stored(swept, settings, tmp_path):
    (tmp_path / "files").write_text("not a folder")
    settings.MEDIA_ROOT = tmp_path / "files"
    assert "Files cannot be stored" in words(swept.client(swept.admin).get("/manage/status/"))
