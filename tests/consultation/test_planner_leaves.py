"""When a planner or an author leaves, their work passes to whoever can pick it up."""

from consultation.cases.services import notices, submissions
from consultation.forums.models import Meeting
from consultation.forums.services import Arrangements, arrange_meeting
from tests.forms import send, words
from tests.tprflow.mail.admin import amend
from tests.world import london


def letters(world, person):
    return [one.letter.rpartition("/")[2] for one in world.mail_to(person)]


def test_a_route_lists_only_those_who_still_plan_it(world):
    def row():
        return words(world.client(world.admin).get("/manage/routes/")).partition("Wessex")[2]

    amend(world, world.colleague, is_active=[])
    assert ("Planner" in row(), "Second planner" in row()) == (True, False)
    amend(world, world.planner, role="admin")
    assert "No planner" in row()
    amend(world, world.colleague, is_active="on")
    assert "Second planner" in row()


def test_a_discussion_is_not_said_to_go_to_someone_deactivated(world):
    case = submissions.submit(
        world.colleague,
        world.draft(author=world.colleague),
        notices.Notice([world.metro.organisation]),
    )
    amend(world, world.colleague, is_active=[])
    amend(world, world.planner, name="Remaining planner")
    page = words(world.client(world.metro).get(case.get_absolute_url()))
    assert "It is e-mailed to Remaining planner." in page


def test_work_with_no_planner_is_an_admins_task_until_someone_picks_it_up(world):
    draft, admin = world.draft(), world.client(world.admin)
    for person in (world.planner, world.colleague):
        amend(world, person, is_active=[])
    assert "Give Wessex a planner" in words(admin.get("/"))
    send(admin, f"/manage/routes/{world.route.pk}/", planners=[world.other_planner.pk])
    assert "Give Wessex a planner" not in words(admin.get("/"))
    assert draft.get_absolute_url() in world.client(world.other_planner).get("/").text
    assert draft.is_written_by(world.other_planner)


def test_a_planner_who_has_joined_an_operator_gets_none_of_the_routes_mail(world):
    amend(world, world.colleague, role="operator", organisation=world.outsider.organisation_id)
    plan = Arrangements(
        "Forum", london("2022-06-01T10:00"), "", [world.metro.organisation], [], ["Dwells"]
    )
    arrange_meeting(world.planner, Meeting(route=world.route), plan)
    world.publish(world.accepted())
    assert letters(world, world.colleague) == []


def test_word_of_an_overlap_goes_to_those_who_have_the_proposal_today(world):
    world.submitted()
    submissions.submit(world.metro, world.draft(author=world.metro))
    amend(world, world.planner, is_active=[])
    amend(world, world.metro, organisation=world.outsider.organisation_id)
    before = {
        one: letters(world, one).count("overlap.txt") for one in (world.metro, world.colleague)
    }
    submissions.submit(world.freight, world.draft(author=world.freight))
    more = [letters(world, one).count("overlap.txt") - had for one, had in before.items()]
    assert more == [0, 1]
