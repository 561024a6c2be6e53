"""One change on the board: finding it, and saving its answers and its ruling together."""

from collections.abc import Mapping, Sequence

from django.db import transaction

from consultation.cases.models import Case
from consultation.cases.outcomes import Ruling
from consultation.cycles import board
from tprflow.accounts.models import User
from tprflow.errors import Refused


def row_of(revision: Case, change_id: int) -> board.Row:
    for row in board.rows(revision):
        if row.change.pk == change_id:
            return row
    raise Refused("That change has been revised or withdrawn, so it is no longer on the board.")


@transaction.atomic
def save(
    actor: User,
    revision: Case,
    row: board.Row,
    ruling: Ruling | None,
    grounds: board.Grounds,
    answers: Mapping[int, str],
    *,
    carried: Sequence[int],
    seen: str,
) -> None:
    """Answers can be saved before there is a ruling. Reasons cannot: they would be lost."""
    if ruling:
        board.rule(actor, revision, {row.change.pk: ruling}, grounds, seen=seen)
    elif grounds.reasons or not answers:
        raise Refused("Choose what happens to the change.", field=f"result_{row.change.number}")
    board.answer(actor, revision, answers, carried=carried, seen=None if ruling else seen)
