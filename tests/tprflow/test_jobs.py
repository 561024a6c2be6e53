from datetime import timedelta

import pytest

from tests.world import START
from tprflow.jobs import dispatch, queue
from tprflow.jobs.models import Job
from tprflow.jobs.queue import Lane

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


@queue.handler("test.killed")
def killed(number):
    calls.append(queue.in_trouble().values_list("error", flat=True).first())
    if len(calls) == 1:
        raise SystemExit


def taken():
    return [job for lane in Lane for job in dispatch.take(lane)]


def test_a_job_whose_worker_died_is_taken_up_when_its_lease_ends(world):
    calls.clear()
    world.work(slow=True)
    job = queue.schedule("test.killed", 1)
    assert taken() == [job.pk]
    with pytest.raises(SystemExit):
        queue.run(job.pk)
    world.move_to(START + queue.LEASE / 2, worker=False)
    queue.renew(job.pk)
    world.move_to(START + queue.LEASE, worker=False)
    assert job.pk not in taken()
    world.move_to(START + 2 * queue.LEASE, worker=False)
    assert job.pk in taken()
    queue.run(job.pk)
    assert (calls, queue.in_trouble().count()) == ([None, queue.CUT_SHORT], 0)


def test_a_backlog_of_mail_goes_a_few_at_a_time_in_a_lane_of_its_own(world):
    letters = [
        job.pk for job in queue.schedule_each("mail.deliver", dict.fromkeys(range(1, 50), ""))
    ]
    deadline = queue.schedule("test.odd_ones_fail", 2)
    assert dispatch.take(Lane.MAIL) == letters[: dispatch.MAIL_AT_ONCE]
    assert taken() == [deadline.pk]


def test_no_slow_work_starts_while_many_deadlines_are_due(world):
    book = queue.schedule("test.slow", 1)
    queue.schedule_each(
        "test.odd_ones_fail", dict.fromkeys(range(0, 2 * dispatch.PRESSING + 1, 2), "")
    )
    assert dispatch.take(Lane.SLOW) == []
    world.work()
    assert dispatch.take(Lane.SLOW) == [book.pk]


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
    assert "The disk is full" in admin.get("/manage/status/").text
    admin.post("/manage/outbox/retry/")
    assert taken() == [job.pk]


def test_a_job_that_the_broker_lost_is_dispatched_again(world):
    job = queue.schedule("test.odd_ones_fail", 2)
    assert (taken(), taken()) == ([job.pk], [])
    world.move_to(START + dispatch.REDISPATCH, worker=False)
    assert taken() == [job.pk]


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
    assert taken() == slow_ones[:1]
    quick = queue.schedule("test.odd_ones_fail", 2)
    assert taken() == [quick.pk]
    queue.run(slow_ones[0])
    assert (calls, taken()) == ([40], slow_ones[1:2])


def test_deadlines_are_pressing_only_while_many_are_due(world):
    world.work()
    queue.schedule_each("mail.deliver", dict.fromkeys(range(1, 200), ""))
    queue.schedule_each("test.odd_ones_fail", dict.fromkeys(range(dispatch.PRESSING), ""))
    assert not dispatch.deadlines_are_pressing()
    queue.schedule("test.odd_ones_fail", 100)
    assert dispatch.deadlines_are_pressing()
