"""Mail against a real SMTP server that accepts, refuses, defers and hangs."""

import threading
from email import message_from_bytes, policy

import pytest
from django.db import connections

from consultation.cases.services import notices, submissions
from consultation.dossier import scope
from consultation.dossier.services import compose_pdf
from tests.forms import words
from tests.servers import running
from tests.tprflow.mail.admin import DEFERRED, UNKNOWN
from tprflow.jobs import dispatch, queue
from tprflow.jobs.models import Job
from tprflow.jobs.queue import Lane
from tprflow.mail.models import Message


def outbox_page(world):
    return words(world.client(world.admin).get("/manage/outbox/"))


def test_each_message_arrives_once_with_an_id_in_the_sites_domain(world, smtp, settings):
    settings.SITE_URL = "https://rules.example.org:8443"
    world.submitted()
    world.work()
    arrived = sorted((one["To"], one["Message-ID"]) for one in smtp.received)
    stored = [(one.address, f"<{one.uid}@rules.example.org>") for one in Message.objects.all()]
    assert (arrived, len(arrived)) == (sorted(stored), 4)


@pytest.mark.parametrize(
    "title",
    [
        "=?utf-8?b?SGVsbG8=?=",
        "Margin =?utf-8?q?a=0D=0ABcc:_x?= of 2½ " + "at a long place name " * 5 + "=?x?q?y?=",
        "Plain",
    ],
)
def test_a_title_arrives_in_the_subject_as_it_was_typed(world, smtp, title):
    notice = notices.Notice([world.metro.organisation])
    case = submissions.submit(world.planner, world.draft(title=title), notice)
    world.work()
    [stored], [arrived] = world.mail_to(world.metro), smtp.received
    _, enclosed = compose_pdf(scope.of_case(world.admin, case), "")
    [copy] = (one.content for one in enclosed if one.path.endswith(".eml"))
    kept = message_from_bytes(copy, policy=policy.default)
    assert title in stored.subject
    assert arrived["Subject"] == kept["Subject"] == stored.subject
    assert arrived["Message-ID"] == kept["Message-ID"]


def test_an_address_that_would_be_decoded_into_another_gets_nothing(world, smtp):
    world.metro.email = "=?utf-8?q?freight-operator?=@example.org"
    world.metro.save()
    world.submitted()
    world.work()
    assert (len(smtp.received), world.mail_to(world.metro)[0].state) == (3, "Failed")


def test_one_refused_recipient_fails_at_once_and_is_not_deemed(world, smtp):
    smtp.replies[world.metro.email] = UNKNOWN
    case = world.submitted()
    world.work()
    assert len(smtp.received) == 3
    said = "The mail server refused this address. It said: “550 5.1.1 No such user”."
    assert f"Failed{said}" in outbox_page(world)
    world.move_to("2022-06-09T10:00")
    assert (world.standings(case)["Metro"], world.standings(case)["Freight"]) == (
        "unnotified",
        "deemed",
    )


def test_a_deferred_message_leaves_when_the_server_will_take_it(world, smtp):
    smtp.replies[world.metro.email] = DEFERRED
    world.submitted()
    world.work()
    assert "RetryingThe mail server asked to try later. It said: “451 4.7.1" in outbox_page(world)
    smtp.replies.clear()
    world.move_to("2022-05-23T10:01", worker=False)
    world.work()
    assert (len(smtp.to(world.metro.email)), world.mail_to(world.metro)[0].state) == (1, "Sent")


def test_faults_of_the_server_are_told_in_plain_words(world, smtp, settings):
    def fault():
        queue.retry(queue.in_trouble())
        world.work()
        return world.mail_to(world.metro)[0].error

    world.submitted(operators=[world.metro.organisation])
    smtp.mood = "refusing"
    assert fault() == "The mail server asked to try later. It said: “451 Try again later”."
    settings.EMAIL_USE_TLS = True
    assert "does not offer the sign-in or encryption" in fault()
    settings.EMAIL_USE_TLS, settings.EMAIL_TIMEOUT = False, 0.2
    smtp.hanging.add(world.metro.email)
    assert fault() == "The mail server did not answer in time."
    settings.EMAIL_PORT = running.free_port()
    assert fault() == "The mail server could not be reached."


def test_a_recipient_that_hangs_holds_up_nobody_else(committed_world, smtp):
    world, stuck = committed_world, committed_world.metro.email
    for _ in range(dispatch.MAIL_AT_ONCE + 1):
        world.submitted(operators=[world.metro.organisation])
    world.submitted()
    smtp.hanging.add(stuck)

    def work(job_id):
        queue.run(job_id)
        connections.close_all()

    hung = []
    while taken := dispatch.take(Lane.MAIL):
        for job in Job.objects.filter(pk__in=taken):
            if Message.objects.get(job=job).address == stuck:
                hung.append(threading.Thread(target=work, args=[job.pk]))
                hung[-1].start()
                running.wait_for(lambda: smtp.callers_hanging == len(hung), "the call to hang")
            else:
                queue.run(job.pk)
    arrived = {one["To"] for one in smtp.received}
    smtp.hanging.clear()
    for worker in hung:
        worker.join()
    assert (len(hung), arrived) == (
        1,
        {one.email for one in (*world.operators, world.planner)} - {stuck},
    )
    world.work()
    assert len(smtp.to(stuck)) == len(world.mail_to(world.metro))


def test_mail_that_has_failed_before_leaves_room_for_new_mail(world, smtp):
    smtp.mood = "refusing"
    world.submitted()
    world.work()
    world.move_to("2022-05-23T11:00", worker=False)
    world.submitted(operators=[world.outsider.organisation])
    taken = Message.objects.filter(job__in=dispatch.take(Lane.MAIL))
    assert sum(one.state == "Retrying" for one in taken) == dispatch.MAIL_RETRIES_AT_ONCE
    assert world.outsider.email in {one.address for one in taken}
