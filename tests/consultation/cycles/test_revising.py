import pytest

from consultation.cases.services import submissions
from consultation.cycles import contents
from proposals import drafts
from tprflow.errors import Refused


def test_a_drafted_change_cannot_be_turned_to_another_rule_but_can_be_replaced(world, cycling):
    case = cycling.propose()
    cycling.issue_draft()
    other = world.amendment(260, entry=world.entry("other trains"))
    submissions.start_revision(world.planner, case)
    drafts.describe(world.planner, case.proposal, what_changed="Another rule.")
    drafts.replace_change(world.planner, case.proposal, 1, other)
    with pytest.raises(Refused, match="Change 1 is in the Draft Rules for a different rule"):
        submissions.submit(world.planner, case.proposal)
    drafts.remove_change(world.planner, case.proposal, 1)
    drafts.add_changes(world.planner, case.proposal, [other])
    submissions.submit(world.planner, case.proposal)
    assert [change.number for change in cycling.changes()] == [2]


def test_representations_on_an_earlier_revision_are_compared_without_a_query_each(
    world, cycling, django_assert_num_queries
):
    case = cycling.propose(
        world.amendment(), world.amendment(260, entry=world.entry("other trains"))
    )
    cycling.issue_draft()
    for person in world.operators[:2]:
        cycling.respond(person, agree_to_the_rest=True)
    submissions.start_revision(world.planner, case)
    drafts.describe(world.planner, case.proposal, what_changed="A longer margin.")
    drafts.replace_change(world.planner, case.proposal, 1, world.amendment(230))
    submissions.submit(world.planner, case.proposal)
    made = contents.representations(cycling.route_cycle)
    with django_assert_num_queries(0):
        assert [one.is_on_other_wording for one in made] == [True, False, True, False]
