"""Which mail can wait for a digest. A letter that has not been declared news is a formal notice."""

from collections.abc import Callable, Collection
from datetime import datetime, time, timedelta
from typing import Any

from tprflow import clock
from tprflow.jobs import queue
from tprflow.mail.models import DigestReader
from tprflow.wording import LONDON

DIGEST_TIME = time(7)
_TO_COMMIT = timedelta(minutes=5)  # a digest cannot see a message whose transaction is still open
_WARNING = timedelta(days=1)

NeededBy = Callable[[dict[str, Any]], datetime | None]
_news: dict[str, NeededBy] = {}


def declare_news(*letters: str, needed_by: NeededBy = lambda _: None) -> None:
    """`needed_by` finds in a letter's context the time of something that it gives warning of."""
    _news.update(dict.fromkeys(letters, needed_by))


def readers(letter: str, context: dict[str, Any], addresses: Collection[str]) -> dict[str, int]:
    """The ids, by address, of the people for whom this letter is to be kept back."""
    if letter not in _news:
        return {}
    needed_by = _news[letter](context)
    if needed_by and clock.now() < needed_by < _next_digest() + _WARNING:
        return {}
    chosen = DigestReader.objects.filter(user__email__in=list(addresses), user__is_active=True)
    return dict(chosen.values_list("user__email", "user"))


def order_digest(user_id: int) -> None:
    queue.schedule("mail.digest", user_id, at=_next_digest())


def _next_digest() -> datetime:
    after = (clock.now() + _TO_COMMIT).astimezone(LONDON)
    day = after.date() + timedelta(days=after.time() >= DIGEST_TIME)
    return datetime.combine(day, DIGEST_TIME, LONDON)
