"""What operators do not see of a cycle."""

from django.db.models import QuerySet

from consultation.cycles.models import ReplyLetter
from tprflow.accounts.models import User
from tprflow.errors import NotAllowed


def require_board(user: User) -> None:
    if user.is_operator:
        raise NotAllowed(
            "The board is the planners' working. Its results come with the Final Rules."
        )


def letters(user: User) -> QuerySet[ReplyLetter]:
    every = ReplyLetter.objects.select_related("organisation")
    return every.filter(organisation=user.organisation_id) if user.is_operator else every


def require_letter(user: User, letter: ReplyLetter) -> None:
    if not letters(user).filter(pk=letter.pk).exists():
        raise NotAllowed(f"This letter is to {letter.organisation}.")
