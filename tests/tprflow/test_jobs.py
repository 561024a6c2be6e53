from datetime import timedelta

from tests.world import START
from tprflow.jobs import queue
from tprflow.jobs.models import Job

calls = []


@queue.handler("test.odd_ones_fail")
def odd_ones_fail(number):
    calls.append(number)
    if number % 2:
        raise OSError("The disk is full")


@queue.handler("test.slow", slow=True)
def slow(number):
    queue.report_progress(40)
    calls.append(Job.objects.get(subject_id=number).percent_done)


def test_a_failing_job_blocks_no_other_and_is_tried_again_later(world):
    calls.clear()
    for number in (1, 2, 2):
        queue.schedule("test.odd_ones_fail", number)
    world.work()
    assert (calls, queue.in_trouble().get().error) == ([1, 2], "The disk is full")
    world.move_to(START + timedelta(minutes=1))
    world.work()
    assert calls == [1, 2, 1]


def test_a_job_that_keeps_failing_is_shown_and_can_be_retried(world):
    job = queue.schedule("test.odd_ones_fail", 1)
    Job.objects.update(attempts=queue.MAX_ATTEMPTS)
    world.work()
    job.refresh_from_db()
    admin = world.client(world.admin)
    assert job.state == "failed"
    assert "The disk is full" in admin.get("/manage/outbox/").text
    admin.post("/manage/outbox/retry/")
    assert queue.take_for_dispatch() == [job.pk]


def test_a_job_that_the_broker_lost_is_dispatched_again(world):
    job = queue.schedule("test.odd_ones_fail", 2)
    assert (queue.take_for_dispatch(), queue.take_for_dispatch()) == ([job.pk], [])
    world.move_to(START + queue.REDISPATCH, worker=False)
    assert queue.take_for_dispatch() == [job.pk]


def test_a_job_is_not_run_early_or_twice(world):
    calls.clear()
    job = queue.schedule("test.odd_ones_fail", 2, at=START + timedelta(days=1))
    queue.run(job.pk)
    assert calls == []
    world.move_to(job.run_at, worker=False)
    queue.run(job.pk)
    queue.run(job.pk)
    assert calls == [2]


def test_slow_jobs_take_turns_and_never_keep_a_quick_one_waiting(world):
    calls.clear()
    slow_ones = [queue.schedule("test.slow", number).pk for number in (11, 12, 13)]
    assert queue.take_for_dispatch() == slow_ones[:1]
    quick = queue.schedule("test.odd_ones_fail", 2)
    assert queue.take_for_dispatch() == [quick.pk]
    queue.run(slow_ones[0])
    assert (calls, queue.take_for_dispatch()) == ([40], slow_ones[1:2])
