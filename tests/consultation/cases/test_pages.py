import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from consultation.cases.models import Position, Response
from consultation.cases.services import appeals, discussion, submissions
from proposals import drafts
from tests.forms import filled_in, send, words
from tests.world import RESPONSES_CLOSE
from tprflow.mail.models import Message


def url(case, action=""):
    return case.get_absolute_url() + (f"{action}/" if action else "")


def test_a_double_click_records_one_response(world):
    case, client = world.submitted(), world.client(world.metro)
    page = client.get(url(case, "respond"))
    send(client, url(case, "respond"), page=page, verdict="agree")
    again = send(client, url(case, "respond"), page=page, verdict="agree")
    assert "sent twice. It has been recorded once" in words(again)
    assert Response.objects.count() == 1


def test_an_error_keeps_the_text_and_the_uploaded_file(world):
    case, client = world.submitted(), world.client(world.metro)
    typed = {
        "verdict": "counter",
        "reasons": "Too tight",
        "files": SimpleUploadedFile("runs.csv", b"1"),
    }
    refused = send(client, url(case, "respond"), counter_s="3 and a bit", **typed)
    assert "“3 and a bit” cannot be read as a time" in words(refused)

    send(client, url(case, "respond"), page=refused, counter_s="3 1/2")
    position = Position.objects.get()
    assert (position.counter_s, position.reasons) == (210, "Too tight")
    assert position.response.files.get().name == "runs.csv"


def test_a_file_over_the_limit_is_named(world, settings):
    settings.MAX_UPLOAD_MB = 1
    large = SimpleUploadedFile("model.zip", b"x" * (2**20 + 2**19))
    page = send(
        world.client(world.metro), url(world.submitted(), "respond"), verdict="agree", files=large
    )
    assert "model.zip is 1.5 MB. The limit is 1 MB a file." in words(page)


def test_a_response_to_a_superseded_revision_is_stopped_and_kept(world):
    case, client = world.submitted(), world.client(world.metro)
    page = client.get(url(case, "respond"))
    submissions.start_revision(world.planner, case)
    drafts.describe(world.planner, case.proposal, what_changed="New timings")
    submissions.submit(world.planner, case.proposal)

    stale = send(client, url(case, "respond"), page=page, verdict="agree", reasons="With thanks")
    assert "has been revised since you opened it" in words(stale)
    assert not Response.objects.exists()
    send(client, url(case, "respond"), page=stale)
    assert Position.objects.get().reasons == "With thanks"


def test_another_operators_response_does_not_make_a_form_stale(world):
    case, client = world.submitted(), world.client(world.metro)
    page = client.get(url(case, "respond"))
    world.respond(case, world.freight)
    assert "is recorded" in words(send(client, url(case, "respond"), page=page, verdict="agree"))


def test_a_decision_form_goes_stale_when_a_response_arrives_or_a_colleague_decides(world):
    case = world.submitted()
    world.move_past(RESPONSES_CLOSE)
    client = world.client(world.planner)
    page = client.get(url(case, "decide"))
    typed = {"result_1": "accept", "reasons": "My reasons", "criteria": "c", "weighing": "So"}
    world.respond(case, world.metro)
    assert "Something has happened" in words(send(client, url(case, "decide"), page=page, **typed))
    world.decide(case)
    late = send(client, url(case, "decide"), page=page, **typed)
    assert "You cannot decide now" in words(late)
    assert filled_in(late)["reasons"] == ["My reasons"]


def test_several_changes_can_be_answered_and_decided_one_by_one(world):
    case = world.submitted(world.amendment(), world.amendment(140, entry=world.entry("any other")))
    each = {"verdict_2": "counter", "counter_s_2": "3", "reasons_2": "Tight"}
    client = world.client(world.metro)
    assert "“Response to change 2” is used only with" in words(
        send(client, url(case, "respond"), verdict="agree", **each)
    )
    send(client, url(case, "respond"), verdict="each", **each)
    world.move_past(RESPONSES_CLOSE)

    typed = {"rest": "accept", "result_2": "amend", "planning_s_2": "3", "cell_2_0": "Other pairs"}
    typed |= {f"answer_{world.metro.organisation_id}": "Agreed", "criteria": ["c", "j"]}
    send(world.client(world.planner), url(case, "decide"), reasons="So", weighing="Thus", **typed)
    case.refresh_from_db()
    decided = [(one.result, one.new.cells[::2]) for one in case.decision.outcomes.all()]
    assert decided == [
        ("accept", ("Up train off the Feltham line", "3#*")),
        ("amend", ("Other pairs", "3")),
    ]


def test_a_planner_works_an_operators_proposal_through_the_pages(world):
    proposal, planner = world.draft(author=world.metro), world.client(world.planner)
    send(world.client(world.metro), f"/proposals/{proposal.pk}/submit/")
    proposal.refresh_from_db()
    case = proposal.case
    planner.post(url(case, "acknowledge"))
    send(planner, url(case, "notify"), supported="yes", comments="Sound")
    send(planner, url(case, "notify/more"), operators=world.outsider.organisation_id)
    send(planner, url(case, "deadline"), day="2022-06-10", reason="Holidays")
    entered = send(
        planner,
        url(case, "respond/on-behalf"),
        organisation=world.charter.organisation_id,
        sender="Their manager",
        received_at="2022-05-23T10:00",
        verdict="agree",
        files=SimpleUploadedFile("reply.eml", b"Agreed"),
    )
    assert (
        "Sent by Their manager, received at 10am on Mon 23 May 2022, entered by Planner"
        in words(entered)
    )
    assert {str(one) for one in case.deadlines.running()} == {"5pm on Fri 10 June 2022"}
    assert len(world.standings(case)) == 4
    assert "is withdrawn" in words(
        send(world.client(world.metro), url(case, "withdraw"), reason="No")
    )


@pytest.mark.parametrize(
    "action", ["decide", "deadline", "notify/more", "respond/on-behalf", "withdraw"]
)
@pytest.mark.parametrize("who", ["metro", "other_planner", "admin"])
def test_someone_elses_action_is_refused_with_the_reason_and_the_typed_text(world, action, who):
    client = world.client(getattr(world, who))
    page = client.post(url(world.submitted(), action), {"reason": "What I typed"})
    assert page.status_code == 403
    assert "Only " in words(page)
    assert "What I typed" in words(page)


def test_an_unnotified_proposal_is_closed_to_other_operators(world):
    case, client = world.submitted(author=world.metro), world.client(world.freight)
    assert "belongs to another organisation" in words(client.get(url(case)))
    assert "Whitton" not in words(client.get("/proposals/"))
    assert "Whitton" in words(world.client(world.planner).get("/proposals/"))


def test_someone_signed_out_gets_back_what_they_typed(world):
    page = Client().post(url(world.submitted(), "respond"), {"reasons": "An hour's work"})
    assert (page.status_code, "An hour's work" in words(page)) == (403, True)


def test_confidential_text_reaches_only_its_author_and_the_planners(world):
    case, secret = world.submitted(), {"confidential": True}
    discussion.comment(world.metro, case, text="Following")
    file = world.file(world.freight, "SECRET-contract.pdf")
    response = world.respond(
        case, world.freight, "counter", "SECRET flow", 570, files=[file], **secret
    )
    discussion.comment(world.freight, case, text="SECRET aside", **secret)
    world.move_past(RESPONSES_CLOSE)
    world.decide(case, answers={world.freight.organisation_id: "SECRET answer"})
    changes = list(case.proposal.current.changes.all())
    appeals.lodge(world.freight, case, changes=changes, grounds="SECRET grounds", **secret)
    download = url(case, f"responses/{response.pk}/files/{file.pk}")

    rival = world.client(world.metro)
    seen = " ".join(rival.get(url(case, page)).text for page in ("", "history", "respond"))
    seen += " ".join(m.body for m in Message.objects.filter(organisation=world.metro.organisation))
    assert "Counter-proposes" in seen
    assert "SECRET" not in seen
    assert "9½" not in seen
    assert rival.get(download).status_code == 403
    for reader in (world.freight, world.other_planner):
        assert world.client(reader).get(url(case)).text.count("SECRET") == 5
        assert "attachment" in world.client(reader).get(download)["Content-Disposition"]


def test_text_stays_text_on_pages_and_in_mail_headers(world):
    proposal = world.draft(title="<b>Bold</b>\nBcc: x@example.org", reason="R&D <script>")
    case = submissions.submit(world.planner, proposal)
    page, notice = world.client(world.metro).get(url(case)), world.mail_to(world.metro)[0]
    assert "R&amp;D &lt;script&gt;" in page.text
    assert "R&D <script>" in notice.body
    assert "\n" not in notice.subject


def test_each_role_sees_its_own_tasks_soonest_first(world):
    world.submitted()
    world.submitted(shortened={"respond": 1}, emergency="Landslip")
    world.submitted(author=world.metro)
    operator, planner = (words(world.client(p).get("/")) for p in (world.freight, world.planner))
    assert operator.index("WES-0002") < operator.index("WES-0001")
    assert "5pm on Wed 8 June 2022, 10 working days left" in operator
    assert "Acknowledge WES-0003" in planner
    assert "Nothing is waiting" in words(world.client(world.outsider).get("/"))


@pytest.mark.parametrize("who", ["planner", "metro"])
@pytest.mark.parametrize("path", ["/", "/proposals/"])
def test_a_lists_query_count_does_not_grow_with_its_rows(world, who, path):
    client = world.client(getattr(world, who))

    def queries():
        world.submitted()
        world.submitted(author=world.freight)
        world.draft(author=world.metro)
        with CaptureQueriesContext(connection) as captured:
            client.get(path)
        return len(captured)

    assert queries() == queries()


def test_a_closed_case_only_mentions_that_a_response_can_still_be_entered(world):
    case, planner = world.accepted(), world.client(world.planner)
    assert "Enter an operator's response" in words(planner.get(url(case)))
    world.move_past(case.last_running().due_at)
    closed = planner.get(url(case))
    assert "Enter an operator's response" not in words(closed)
    assert f'you can still <a href="{case.url_for("enter")}">' in closed.text
    assert planner.get(case.url_for("enter")).status_code == 200
