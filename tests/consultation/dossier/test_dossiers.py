from email import message_from_bytes, policy

import pytest
from django.core.files.storage import default_storage

from consultation.cases.services import appeals, discussion, notices, submissions
from consultation.cases.services.responses import NewPosition
from consultation.dossier import scope
from consultation.dossier.models import Dossier
from consultation.dossier.services import order_dossier
from proposals import drafts
from tests.consultation.dossier.reading import composed, everything, unpacked
from tests.forms import send, words
from tests.pdfs import text_of
from tprflow.errors import NotAllowed, Refused


def test_each_limit_is_met_or_late_by_so_much(world):
    case = world.submitted(author=world.metro)
    world.move_to("2022-06-08T19:30")
    notices.notify(
        world.planner, case, notices.Notice(notices.suggested(case.proposal), True, "Yes")
    )
    world.respond(case, world.freight, "object", "Too long.")
    world.move_to("2022-06-27T10:00")
    world.respond(case, world.charter)
    world.move_to("2022-07-05T10:00")
    assert "Overdue by 3 working days and not yet done." in composed(world.planner, case)[0]
    world.decide(case)

    text, _ = composed(world.planner, case)
    for expected in (
        "Clause 3.4.4.5 Network Rail: Operators notified",
        "Late by 2 hours: done at 7:30pm on Wed 8 June 2022.",
        "Freight: met, at 7:30pm on Wed 8 June 2022.",
        "Charter: late by 2 working days, at 10am on Mon 27 June 2022. It is deemed to agree.",
        "Intercity: no response. It is deemed to agree.",
        "Late by 3 working days: done at 10am on Tue 5 July 2022.",
        "Objects. Too long. Answer, 5 July 2022: Considered.",
        "Decision Criteria (D4.6): (c) Train performance.",
    ):
        assert expected in text


def test_it_says_whether_each_notice_left_and_encloses_it_as_sent(world):
    case = world.submitted()
    assert "Metro: has not left (waiting)." in composed(world.metro, case)[0]
    world.work()
    text, files = composed(world.metro, case)
    assert "Charter, Freight, Intercity and Metro: left at 10am on Mon 23 May 2022." in text
    [copy], [sent] = files.values(), world.mail_to(world.metro)
    mail = message_from_bytes(copy, policy=policy.default)
    assert (mail["To"], mail["Subject"]) == (sent.address, sent.subject)
    assert mail.get_content().splitlines() == sent.body.splitlines()


def test_an_operator_that_no_notice_reached_is_not_called_notified(world):
    world.charter.is_active = False
    world.charter.save()
    case = world.submitted()
    world.work()
    text, _ = composed(world.planner, case)
    assert "Charter: not notified, as no notice has left for it." in text
    assert "Nothing can be sent to Charter" in text


def test_confidential_text_reaches_only_its_author_and_the_planners(world):
    case, freight = world.submitted(), world.freight
    secret = [world.file(freight, "hush-name.txt", b"hush-file")]
    world.respond(case, freight, "object", "hush-reasons", confidential=True, files=secret)
    discussion.comment(freight, case, text="hush-comment", confidential=True)
    world.move_to("2022-06-09T10:00")
    world.decide(case, answers={freight.organisation_id: "hush-answer"})
    changes = list(case.proposal.current.changes.all())
    appeals.lodge(freight, case, changes=changes, grounds="hush-grounds", confidential=True)

    for subject in (case, scope.find_place(world.route, location="whitton jn")):
        assert "hush" not in everything(world.metro, subject)
        assert "Check before you pass it on" not in everything(world.metro, subject)
        assert "Objects. Confidential: the text is withheld." in everything(world.metro, subject)
        for reader in (freight, world.planner):
            held = everything(reader, subject)
            for part in ("name", "file", "reasons", "comment", "answer", "grounds"):
                assert f"hush-{part}" in held
            assert "Check before you pass it on" in held


def test_drafts_and_revisions_not_yet_notified_stay_out(world):
    case = world.submitted(author=world.metro)
    with pytest.raises(NotAllowed):
        order_dossier(world.freight, case)
    assert world.client(world.freight).get(f"/dossiers/cases/{case.pk}/").status_code == 404
    notices.notify(world.planner, case, notices.Notice([world.freight.organisation], True, "Yes"))
    submissions.start_revision(world.metro, case)
    drafts.describe(world.metro, case.proposal, title="hush-title", what_changed="hush-change")
    drafts.attach(world.metro, case.proposal, [world.file(world.metro, "hush.txt")], "hush")
    assert "hush" not in everything(world.planner, case)
    submissions.submit(world.metro, case.proposal)

    for subject in (case, scope.find_place(world.route, location="Whitton Junction")):
        assert "hush" not in everything(world.freight, subject)
        assert "hush-change" in everything(world.planner, subject)
    assert "hush" not in order_dossier(world.freight, case).title


def test_a_revision_has_its_proposals_and_only_the_answers_issued(world, cycling):
    cycling.propose()
    cycling.issue_draft()
    [change], other = cycling.changes(), world.entry("terminating")
    cycling.respond(world.freight, {change: ("object", "Too long.")})
    cycling.respond(world.metro, entries={other.entry_id: NewPosition("object", "Out of date.")})
    world.move_to("2022-11-28T10:00")
    cycling.rule("reject", answer="hush-answer")

    text = everything(world.freight, cycling.route_cycle)
    for expected in ("Whitton margin", "Too long. No answer has been issued.", "Out of date."):
        assert expected in text
    assert "hush" not in text
    assert "reject" not in text.lower()


def test_a_place_has_only_its_own_changes(world):
    world.submitted()
    here, _ = composed(world.metro, scope.find_place(world.route, location="Whitton Junction"))
    assert "Whitton margin" in here
    elsewhere, _ = composed(world.metro, scope.find_place(world.route, location="Feltham"))
    assert "No change has been proposed here" in elsewhere


def test_it_is_made_in_the_background_for_one_person_and_deleted_later(world):
    case, client = world.accepted(), world.client(world.metro)
    waiting = send(client, f"/dossiers/cases/{case.pk}/")
    assert "Being made" in words(waiting)
    dossier = order_dossier(world.metro, case)
    assert Dossier.objects.count() == 1
    page, download = dossier.get_absolute_url(), f"{dossier.get_absolute_url()}download/"
    assert client.get(download).status_code == 404

    world.work(slow=True)
    assert "Download the dossier" in words(client.get(page))
    files = unpacked(b"".join(client.get(download).streaming_content))
    assert f"Dossier: {case}: Whitton margin" in text_of(files["dossier.pdf"])
    for other in (world.freight, world.planner, world.admin):
        assert {world.client(other).get(url).status_code for url in (page, download)} == {404}

    stored = Dossier.objects.get().archive.name
    world.move_to("2022-06-23T10:00")
    assert not default_storage.exists(stored)
    assert "has since been deleted" in words(world.client(world.metro).get(page))


def test_evidence_that_has_been_altered_stops_it(world):
    proposal, file = world.draft(), world.file(world.planner, "runs.csv", b"bytes for a dossier")
    drafts.attach(world.planner, proposal, [file], "Runs")
    dossier = order_dossier(world.planner, submissions.submit(world.planner, proposal))
    with default_storage.open(file.path, "wb") as stored:
        stored.write(b"changed")
    world.work(slow=True)
    default_storage.delete(file.path)
    page = world.client(world.planner).get(dossier.get_absolute_url())
    assert "It could not be made. runs.csv has been altered in storage." in words(page)


def test_a_place_must_be_one_that_the_books_have(world):
    client = world.client(world.metro)
    page = send(client, "/dossiers/", route="wessex", location="Atlantis")
    assert "The Wessex books have no location “Atlantis”." in words(page)
    assert 'value="Atlantis"' in page.text
    assert "Being made" in words(send(client, "/dossiers/?route=wessex&location=feltham"))
    with pytest.raises(Refused, match="either a line of route or a location"):
        scope.find_place(world.route)
