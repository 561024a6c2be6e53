import re
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from consultation.cases.models import Answer, Appeal, Comment, Decision, Outcome, Position
from consultation.cases.services import appeals, discussion
from consultation.dossier import verification
from consultation.publishing.models import Publication
from proposals.models import Change, Revision
from tests.conftest import run_triggers
from tests.forms import send, words
from tprflow.audit.models import Event
from tprflow.documents.models import Document
from tprflow.errors import Refused


def command(*arguments):
    printed = StringIO()
    call_command("verify_audit", *arguments, stdout=printed)
    return printed.getvalue()


def seal_of_a_commentary(world):
    html = world.publish(world.accepted()).publication.commentary.html
    number, held = re.search(r"at event (\d+), with the hash<br>(\w+)", html).groups()
    connection.check_constraints()  # PostgreSQL will not drop a trigger while checks are pending
    run_triggers("REMOVE")
    return number, held


def test_a_row_that_no_longer_matches_its_event_is_named(world):
    case = world.submitted()
    files = [world.file(world.freight, content=content) for content in (b"one", b"two")]
    world.respond(case, world.freight, "object", "Too long.", files=files[::-1])
    discussion.comment(world.metro, case, text="A thought.")
    world.move_to("2022-06-09T10:00")
    world.decide(case)
    made = list(case.proposal.current.changes.all())
    appeals.lodge(world.freight, case, changes=made, grounds="Still too long.")

    for model, altered, noun in [
        (Revision, {"reason": "Other"}, "proposal"),
        (Change, {"technical_s": 1}, "proposal"),
        (Position, {"verdict": "agree"}, "response"),
        (Comment, {"text": "Other"}, "comment"),
        (Decision, {"weighing": "Other"}, "decision"),
        (Outcome, {"result": "reject"}, "decision"),
        (Answer, {"text": "Other"}, "decision"),
        (Appeal, {"grounds": "Other"}, "appeal"),
    ]:
        assert "are intact" in verification.verify()
        was = model.objects.values(*altered).get()
        model.objects.update(**altered)
        with pytest.raises(Refused, match=rf"The {noun} in event \d+ .* has been altered"):
            verification.verify()
        model.objects.update(**was)
    Comment.objects.all().delete()
    with pytest.raises(
        CommandError, match=r"\(“Added a comment.”\) has been altered or is missing"
    ):
        command()


def test_a_hash_held_outside_shows_a_log_rewritten_from_end_to_end(world):
    number, held = seal_of_a_commentary(world)
    assert f"that of event {number}" in command("--hash", f"{held[:30]}\n {held[30:].upper()}")
    previous = ""
    for event in Event.objects.all():
        event.summary, event.previous_hash = event.summary.replace("agrees", "objects"), previous
        previous = event.hash = event.computed_hash()
        event.save()
    with pytest.raises(CommandError, match=r"The hash in the commentary on Wessex .* is not in"):
        command()

    rewritten = Event.objects.get(number=number).hash
    Document.objects.update(html=Document.objects.get().html.replace(held, rewritten))
    assert "are intact" in command()
    with pytest.raises(CommandError, match=f"Event {number} no longer has that hash"):
        command("--hash", held, "--event", number)


def test_a_hash_held_outside_shows_a_log_cut_short(world):
    number, held = seal_of_a_commentary(world)
    Event.objects.filter(number__gte=number).delete()
    Publication.objects.all().delete()
    with pytest.raises(CommandError, match="rewritten or cut short"):
        command("--hash", held)
    with pytest.raises(CommandError, match=f"before event {number}: it has been cut short"):
        command("--hash", held, "--event", number)


def test_an_admin_runs_the_check_in_the_background_and_the_result_is_kept(world):
    world.accepted()
    client, url = world.client(world.admin), "/manage/record/"
    assert world.client(world.planner).get(url).status_code == 403
    assert "This one has 3 characters." in words(send(client, url, held_hash="abc"))
    assert "Give the hash that goes with" in words(send(client, url, held_number="4"))
    assert "Checking" in words(send(client, url))
    world.work(slow=True)
    assert "are intact" in words(client.get(url))

    send(client, url, held_hash="0" * 64)
    world.work(slow=True)
    assert "Fault found No event has that hash." in words(client.get(url))
