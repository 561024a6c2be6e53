from datetime import date

import pytest

from consultation.cases.models import Response
from consultation.cases.services import appeals, notices, responses
from consultation.cases.workflow import expiry
from tests.servers.running import free_port
from tests.world import DECISION_DUE, RESPONSES_CLOSE, london
from tprflow.errors import NotAllowed, Refused


def enter(world, case, person, received_at, **reply):
    reply.setdefault("files", [world.file(world.planner, "reply.eml")])
    return responses.enter(
        world.planner,
        case,
        responses.NewResponse(responses.NewPosition("counter", "Too tight.", 210), **reply),
        organisation=person.organisation,
        sender="Their timetable manager",
        received_at=london(received_at),
    )


def test_only_the_silent_operator_is_deemed_to_agree(world):
    case = world.submitted()
    world.respond(case, world.metro)
    world.respond(case, world.freight, "counter", "Longer trains.", 210)
    world.respond(case, world.intercity, "investigate", "Time it together.")
    world.move_to("2022-06-08T16:59:59")
    assert world.standings(case)["Charter"] == "awaited"
    world.move_past(RESPONSES_CLOSE)

    answered = dict.fromkeys(["Freight", "Intercity", "Metro"], "answered")
    assert world.standings(case) == {"Charter": "deemed", **answered}
    assert "no right of appeal" in appeals.forfeited(case, world.charter.organisation)
    assert appeals.forfeited(case, world.intercity.organisation) == ""
    assert case.deadlines.running().get().due_at == DECISION_DUE


def test_a_late_worker_dates_the_deeming_at_the_deadline_and_acts_once(world):
    case = world.submitted()
    world.work()
    world.move_to("2022-06-11T09:00", worker=False)
    world.work()
    expiry.expire(case.pk)
    deemings = world.events("consultee.deemed")
    assert [(e.at, e.actor_name) for e in deemings] == [(RESPONSES_CLOSE, "Deadline task")] * 4
    assert case.deadlines.running().get().due_at == DECISION_DUE
    assert world.events("deadline.reminded") == []


def test_a_response_after_the_grace_is_late_even_if_no_worker_has_run(world):
    case = world.submitted()
    world.work()
    world.move_to("2022-06-08T16:59:59", worker=False)
    assert not world.respond(case, world.metro).is_late
    world.move_past(RESPONSES_CLOSE, worker=False)
    assert world.respond(case, world.charter, "counter", "Too tight.", 210).is_late
    assert world.standings(case)["Charter"] == "deemed"
    page = world.client(world.planner).get(case.get_absolute_url()).text
    assert all(words in page for words in ("Deemed to agree", "Late", "Too tight."))


def test_reminders_go_only_to_those_who_have_not_answered(world):
    case = world.submitted()
    world.respond(case, world.metro)
    world.move_past(RESPONSES_CLOSE)

    def reminded(person):
        return [m.queued_at for m in world.mail_to(person) if "reminder" in m.subject]

    assert reminded(world.metro) == []
    assert reminded(world.charter) == [london("2022-06-01T09:00"), london("2022-06-07T09:00")]


def test_nobody_is_deemed_on_a_notice_that_never_left(world, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    case = world.submitted()
    world.work()
    assert world.mail_to(world.metro)[0].state == "Retrying"
    world.move_to("2022-06-09T10:00", worker=False)
    settings.EMAIL_BACKEND = "django.core.mail.backends.locmem.EmailBackend"
    world.work()  # the notice now leaves, but too late

    assert set(world.standings(case).values()) == {"unnotified"}
    assert appeals.forfeited(case, world.metro.organisation) == ""
    assert "Notify Metro again" in world.client(world.planner).get("/").text
    notices.add_operators(world.planner, case, [world.metro.organisation])
    world.move_past("2022-06-23T17:00")
    assert world.standings(case)["Metro"] == "deemed"


def test_an_operator_with_nobody_to_write_to_is_not_deemed(world):
    world.charter.is_active = False
    world.charter.save()
    case = world.submitted()
    world.move_past(RESPONSES_CLOSE)
    assert world.standings(case)["Charter"] == "unnotified"


def test_an_entered_response_that_came_in_time_corrects_the_deeming_by_a_new_event(world):
    case = world.submitted()
    world.move_to("2022-06-09T10:00")
    response = enter(world, case, world.charter, "2022-06-08T16:30")

    assert (response.is_late, response.entered_by) == (False, world.planner)
    assert world.standings(case)["Charter"] == "answered"
    assert (len(world.events("consultee.deemed")), len(world.events("consultee.corrected"))) == (
        4,
        1,
    )
    [event] = world.events("response.recorded")
    assert (event.actor, event.organisation) == (world.planner, world.charter.organisation)


def test_an_entered_response_needs_its_message_and_a_possible_time(world):
    case = world.submitted()
    world.move_to("2022-05-25T10:00")
    with pytest.raises(Refused, match="Attach the message"):
        enter(world, case, world.charter, "2022-05-24T10:00", files=[])
    with pytest.raises(Refused, match="in the future"):
        enter(world, case, world.charter, "2022-05-26T10:00")
    with pytest.raises(Refused, match="before the notice"):
        enter(world, case, world.charter, "2022-05-20T10:00")


def test_the_response_received_last_is_current_whenever_it_was_typed(world):
    case = world.submitted()
    world.move_to("2022-05-26T10:00")
    own = world.respond(case, world.charter)
    enter(world, case, world.charter, "2022-05-24T10:00")
    assert (own.consultee.current_response, Response.objects.count()) == (own, 2)


@pytest.mark.parametrize(
    ("stance", "cause"),
    [
        (("counter", "", 210), "reasons for your counter-proposal"),
        (("counter", "Too tight.", None), "the value that you propose"),
        (("counter", "Too tight.", 200), "between 3 and 3½"),
        (("counter", "Too tight.", -30), "Only an adjustment can be negative"),
        (("investigate", " ", None), "reasons for your request"),
    ],
)
def test_an_incomplete_objection_is_refused_with_the_cause(world, stance, cause):
    with pytest.raises(Refused, match=cause):
        world.respond(world.submitted(), world.metro, *stance)


def test_only_a_notified_operator_can_respond(world):
    case = world.submitted()
    with pytest.raises(NotAllowed, match="Outsider was not notified"):
        world.respond(case, world.outsider)
    with pytest.raises(NotAllowed, match="Only an operator"):
        world.respond(case, world.planner)


def move(world, case, people, day, **options):
    operators = [person.organisation for person in people]
    notices.move_deadline(
        world.planner, case, operators=operators, day=day, reason="Asked.", **options
    )


def test_an_extension_for_one_moves_the_decision_and_deems_the_rest_on_time(world):
    case = world.submitted()
    move(world, case, [world.freight], date(2022, 6, 14))
    world.move_to("2022-06-13T10:00")
    assert (world.standings(case)["Metro"], world.stage(case)) == ("deemed", "consulting")
    assert not world.respond(case, world.freight).is_late
    with pytest.raises(Refused, match="still running"):
        move(world, case, [world.metro], date(2022, 6, 20))
    world.move_past("2022-06-14T17:00")
    assert case.deadlines.running().get().due_at == london("2022-06-21T17:00")
    [event] = world.events("deadline.extended")
    assert event.summary.endswith("from 5pm on Wed 8 June 2022 to 5pm on Tue 14 June 2022: Asked.")


def test_only_an_emergency_brings_the_date_forward(world):
    case = world.submitted()
    with pytest.raises(Refused, match="Only an emergency"):
        move(world, case, world.operators, date(2022, 5, 25))
    with pytest.raises(Refused, match="not a working day"):
        move(world, case, world.operators, date(2022, 6, 2), emergency=True)
    with pytest.raises(Refused, match="at least one working day"):
        move(world, case, world.operators, date(2022, 5, 23), emergency=True)
    move(world, case, world.operators, date(2022, 5, 25), emergency=True)
    world.move_past("2022-05-25T17:00")
    assert set(world.standings(case).values()) == {"deemed"}


def test_an_installation_can_turn_extensions_off(world, settings):
    settings.ALLOW_EXTENSION = False
    with pytest.raises(Refused, match="cannot be extended"):
        move(world, world.submitted(), [world.freight], date(2022, 6, 14))
