"""Two planners at one board: neither's work is lost to the other's."""

import pytest

from consultation.cases.models import Answer, Outcome
from tests.consultation.api.calling import GROUNDS
from tests.forms import send, words


@pytest.fixture
def board(world, cycling):
    """The address of a board with two changes. Metro has objected to the first."""
    other = world.amendment(entry=world.entry("terminating trains"), technical_s=170)
    cycling.propose(world.amendment(), other)
    cycling.issue_draft()
    cycling.respond(world.metro, {cycling.changes()[0]: ("object", "Too long.")})
    return f"{cycling.route_cycle.get_absolute_url()}board/"


def test_a_second_answer_to_one_representation_shows_the_first(world, cycling, board):
    address = f"{board}changes/{cycling.changes()[0].pk}/"
    field = f"answer_{cycling.changes()[0].positions.get().pk}"
    colleague = world.client(world.colleague)
    opened = colleague.get(address)
    send(world.client(world.planner), address, **{field: "The model supports it."})

    again = words(send(colleague, address, page=opened, **{field: "We disagree."}))
    assert "Answer to Metro has been saved as “The model supports it.”" in again
    assert "We disagree." in again
    assert Answer.objects.get().text == "The model supports it."


def test_accepting_in_bulk_does_not_undo_an_amendment_made_meanwhile(world, cycling, board):
    first, second = cycling.changes()
    colleague = world.client(world.colleague)
    opened = colleague.get(board)
    cycling.rule("amend", [first], planning_s=210)

    both = {"changes": [first.pk, second.pk], "result": "accept", **GROUNDS}
    assert "on change 1 of WES-0001 since you opened" in words(
        send(colleague, board, page=opened, **both)
    )
    assert list(Outcome.objects.values_list("result", flat=True)) == ["amend"]

    send(colleague, board, page=opened, **both | {"changes": [second.pk]})
    assert list(Outcome.objects.values_list("result", flat=True)) == ["amend", "accept"]
