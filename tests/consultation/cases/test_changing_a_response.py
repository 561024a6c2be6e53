"""Changing a response keeps the rest of it, and a late one does not displace a timely one."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import html

from consultation.cases.models import Answer, Response
from consultation.cases.services import confidentiality, responses
from consultation.cases.services.responses import NewPosition, NewResponse
from tests.consultation.api.calling import Api
from tests.forms import filled_in, send, words
from tprflow.accounts.models import User
from tprflow.errors import NotAllowed, Refused

AFTER_THE_DEADLINE = "2022-06-09T10:00"


def read_by(world, person, case):
    return words(world.client(person).get(case.get_absolute_url()))


def said(response):
    return [(one.verdict, one.counter_s, one.reasons) for one in response.positions.all()]


@pytest.fixture
def pair(world):
    return world.submitted(world.amendment(), world.amendment(140, entry=world.entry("any other")))


def test_changing_a_word_keeps_the_verdict_the_value_the_files_and_the_confidence(world):
    case, flows = world.submitted(), world.file(world.metro, "flows.txt")
    world.respond(case, world.metro, "counter", "SECRET one", 210, confidential=True, files=[flows])
    colleague = User.objects.create(
        name="Second", email="b@example.org", role="operator", organisation=world.metro.organisation
    )
    send(world.client(colleague), case.respond_url, reasons="SECRET two")
    last = Response.objects.last()
    assert said(last) == [("counter", 210, "SECRET two")]
    assert (last.confidential, list(last.files.all())) == (True, [flows])
    assert "SECRET" not in read_by(world, world.freight, case)


def test_only_files_that_the_form_offered_can_be_kept(world):
    case, theirs = world.submitted(), world.file(world.freight)
    send(world.client(world.metro), case.respond_url, verdict="agree", **{"files-kept": theirs.pk})
    assert not Response.objects.get().files.all()


def test_a_first_response_starts_with_nothing_chosen(world, pair):
    client = world.client(world.metro)
    assert not [name for name in filled_in(client.get(pair.respond_url)) if "verdict" in name]
    page = send(client, pair.respond_url, verdict="each", verdict_1="agree")
    assert "Choose a response to change 2" in words(page)


@pytest.mark.parametrize(
    "reply",
    [
        NewResponse(NewPosition("agree", "Fine.")),
        NewResponse(NewPosition("investigate", "Look.")),
        NewResponse(NewPosition("counter", "Tight.", 240)),
        NewResponse(NewPosition("agree"), {2: NewPosition("counter", "Tight.", 240)}),
        NewResponse(NewPosition("agree", "For all."), {2: NewPosition("investigate", "Look.")}),
        NewResponse(NewPosition("agree", "One."), {2: NewPosition("agree", "Two.")}),
        NewResponse(NewPosition("agree"), {2: NewPosition("counter", "Hours.", 14400)}),
    ],
)
def test_the_form_opens_on_the_last_answer_to_each_change(world, pair, reply):
    first = responses.respond(world.metro, pair, reply)
    send(world.client(world.metro), pair.respond_url)
    assert [said(one) for one in Response.objects.all()] == [said(first), said(first)]


def test_ticking_confidential_hides_the_earlier_version_and_unticking_opens_only_the_new(world):
    case, client = world.submitted(), world.client(world.metro)
    world.respond(case, world.metro, "counter", "SECRET flow", 210)
    send(client, case.respond_url, confidential="on")
    assert "SECRET" not in read_by(world, world.freight, case)
    send(client, case.respond_url, confidential="", reasons="For all to read")
    assert [one.confidential for one in Response.objects.all()] == [True, True, False]
    assert not confidentiality.possibly_exposed()


def test_a_planner_entering_a_response_does_not_lift_confidentiality(world):
    case = world.submitted()
    world.respond(case, world.metro, "investigate", "SECRET", confidential=True)
    send(
        world.client(world.planner),
        case.url_for("enter"),
        organisation=world.metro.organisation_id,
        sender="Their manager",
        received_at="2022-05-23T10:00",
        files=SimpleUploadedFile("reply.eml", b"SECRET"),
        verdict="agree",
    )
    assert [one.confidential for one in Response.objects.all()] == [True, True]


def test_an_admin_lists_and_hides_what_the_first_release_may_have_exposed(world):
    case = world.submitted()
    world.respond(case, world.freight, "investigate", "Always open")
    world.respond(case, world.metro, "investigate", "SECRET one", confidential=True)
    slip = world.respond(case, world.metro, "investigate", "SECRET two", confidential=False)
    Response.objects.update(is_confidentiality_chosen=False)
    assert list(confidentiality.possibly_exposed()) == [slip]
    with pytest.raises(NotAllowed):
        confidentiality.restore(world.planner, slip)
    admin = world.client(world.admin)
    assert "SECRET two" in words(admin.get("/manage/exposed/"))
    page = admin.post(f"/manage/exposed/{slip.pk}/", follow=True)
    assert "No stored response is affected" in words(page)
    assert "SECRET" not in read_by(world, world.freight, case)
    assert "may have read" in world.mail_to(world.metro)[-1].body
    assert len(world.events("response.made_confidential")) == 1


def test_the_decide_page_shows_the_timely_response_first_and_the_decision_answers_it(world):
    case = world.submitted()
    timely = world.respond(case, world.metro, "counter", "Too tight.", 210)
    world.move_to(AFTER_THE_DEADLINE)
    world.respond(case, world.metro, "agree", "On reflection.")
    page = world.client(world.planner).get(case.url_for("decide"))
    assert "In time: Counter-proposes 3½ min Late: Agrees" in words(page)
    assert words(page).index("Too tight.") < words(page).index("On reflection.")
    assert "superseded" not in read_by(world, world.planner, case)
    with pytest.raises(Refused, match="Answer Metro's objection"):
        world.decide(case, answers={})
    world.decide(case)
    assert Answer.objects.get().position.response == timely


def test_a_late_objection_after_a_timely_agreement_is_answered_too(world):
    case = world.submitted()
    world.respond(case, world.metro)
    world.move_to(AFTER_THE_DEADLINE)
    late = world.respond(case, world.metro, "counter", "On reflection.", 210)
    world.decide(case)
    assert Answer.objects.get().position.response == late


def test_the_answer_to_a_confidential_objection_is_not_shown_beside_an_open_late_one(world):
    case = world.submitted()
    world.respond(case, world.metro, "counter", "SECRET flow", 210, confidential=True)
    world.move_to(AFTER_THE_DEADLINE)
    world.respond(case, world.metro, "counter", "In the open.", 240, confidential=False)
    world.decide(case, answers={world.metro.organisation_id: "On your SECRET flow"})
    assert "SECRET" not in read_by(world, world.freight, case)


def test_a_late_agreement_does_not_take_a_value_below_the_floor(world):
    case = world.submitted(world.amendment(200, 180, departure="Agreed locally."))
    for person in world.operators[1:]:
        world.respond(case, person)
    world.respond(case, world.metro, "counter", "Too tight.", 210)
    world.move_to(AFTER_THE_DEADLINE)
    world.respond(case, world.metro)
    with pytest.raises(Refused, match="there is none from Metro"):
        world.decide(case)


@pytest.mark.parametrize(
    ("typed", "stored"), [("240", None), ("3", None), ("240s", 240), ("240 min", 14400), ("6", 360)]
)
def test_a_counter_proposal_is_neither_a_slip_for_seconds_nor_the_value_proposed(
    world, typed, stored
):
    case = world.submitted()
    answers = {"verdict": "counter", "reasons": "Tight.", "counter_s": typed}
    page = send(world.client(world.metro), case.respond_url, **answers)
    assert [said(one)[0][1] for one in Response.objects.all()] == ([stored] if stored else [])
    errors = " ".join(html.fromstring(page.text).xpath("//*[@id='id_counter_s_error']/text()"))
    assert ("Write 240s if you mean seconds" in errors) == (typed == "240")
    assert ("already proposed" in errors) == (typed == "3")


def test_the_api_keeps_confidentiality_that_is_left_out_and_a_timely_position(world):
    case, metro = world.submitted(), Api(world.metro)
    at, asking = f"proposals/{case.proposal_id}/respond", {"revision": 1, "verdict": "investigate"}
    metro.post(at, **asking, reasons="SECRET one", is_confidential=True)
    assert metro.post(at, **asking, reasons="SECRET two")["is_confidential"]
    world.move_to(AFTER_THE_DEADLINE)
    for _ in range(2):
        metro.post(at, revision=1, verdict="agree")
    held = Api(world.freight).items("positions")
    assert [one["is_superseded"] for one in held] == [True, False, True, False]
    assert "SECRET" not in str(held)


def test_a_receipt_gives_the_values_the_reasons_and_who_can_read_it(world):
    case, note = world.submitted(), world.file(world.metro)
    world.respond(case, world.metro, "counter", "Tight & close.", 210, files=[note])
    body = world.mail_to(world.metro)[-1].body
    assert "to 3" in body
    assert "Counter-proposes 3½ min: Tight & close." in body
    assert "Files: note.txt" in body
    assert "It is not confidential" in body


def test_a_planners_amended_value_is_not_taken_as_240_minutes_either(world):
    case = world.submitted()
    world.move_to(AFTER_THE_DEADLINE)
    amending = {"result_1": "amend", "planning_s_1": "240"}
    page = send(world.client(world.planner), case.url_for("decide"), **amending)
    assert "Write 240s if you mean seconds" in words(page)
