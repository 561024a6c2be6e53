import pytest
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection, transaction

from consultation.cases.models import Case
from consultation.cases.services import notices, submissions
from tests.conftest import run_triggers
from tprflow.audit import log
from tprflow.audit.models import Event
from tprflow.errors import Refused
from tprflow.mail.models import Message


@pytest.mark.parametrize(
    "statement", ["UPDATE audit_event SET kind = 'x'", "DELETE FROM audit_event"]
)
def test_the_database_refuses_to_change_the_log(world, statement):
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
        connection.cursor().execute(statement)


@pytest.mark.parametrize(
    ("tamper", "fault"),
    [
        (lambda event: event.update(summary="Something else"), "Event 2 has been altered."),
        (lambda event: event.update(data={"a": 1}), "Event 2 has been altered."),
        (lambda event: event.delete(), "Event 2 is missing."),
    ],
)
def test_a_change_made_with_the_triggers_off_is_found(world, tamper, fault):
    world.accepted()
    assert log.first_fault() is None
    connection.check_constraints()  # PostgreSQL will not drop a trigger while checks are pending
    run_triggers("REMOVE")
    tamper(Event.objects.filter(number=2))
    assert log.first_fault() == fault


def test_an_altered_file_is_found(world):
    file = world.file(world.planner, "runs.csv", b"only this test stores these bytes")
    with default_storage.open(file.path, "wb") as stored:
        stored.write(b"changed")
    with pytest.raises(CommandError, match=r"\(runs\.csv\) has been altered"):
        call_command("verify_audit")


def test_an_action_that_fails_part_way_leaves_no_case_event_or_mail(world):
    proposal = world.draft()
    before = Event.objects.count()
    with pytest.raises(Refused, match="at least one operator"):  # found after it is numbered
        submissions.submit(world.planner, proposal, notices.Notice([]))
    proposal.refresh_from_db()
    assert (proposal.number, Event.objects.count()) == ("", before)
    assert not Case.objects.exists()
    assert not Message.objects.exists()
