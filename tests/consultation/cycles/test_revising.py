import pytest

from consultation.cases import submitting
from proposals import drafting
from tprflow.errors import Refused


def test_a_drafted_change_cannot_be_turned_to_another_rule_but_can_be_replaced(world, cycling):
    case = cycling.propose()
    cycling.issue_draft()
    other = world.amendment(260, entry=world.entry("other trains"))
    submitting.start_revision(world.planner, case)
    drafting.describe(world.planner, case.proposal, what_changed="Another rule.")
    drafting.replace_change(world.planner, case.proposal, 1, other)
    with pytest.raises(Refused, match="Change 1 is in the Draft Rules for a different rule"):
        submitting.submit(world.planner, case.proposal)
    drafting.remove_change(world.planner, case.proposal, 1)
    drafting.add_changes(world.planner, case.proposal, [other])
    submitting.submit(world.planner, case.proposal)
    assert [change.number for change in cycling.changes()] == [2]
