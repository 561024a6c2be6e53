"""Keeping the index up to date. The event log says which subjects have changed."""

import time
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.db import connection, transaction
from django.db.models import Max

from consultation.search import full_text, sources
from consultation.search.models import Bookmark, Passage
from tprflow import clock
from tprflow.audit.models import Event
from tprflow.jobs import queue

# A writer waiting for SQLite retries every tenth of a second, so this pause lets one in.
_TURN_FOR_OTHERS = 0.11


def catch_up(at_most: int | None = None) -> bool:
    """Index each subject that has new events, and say whether that was all of them."""
    reached = Bookmark.objects.values_list("event", flat=True).first() or 0
    # In the order of their last events, so that the bookmark never passes one still to do.
    changed = Event.objects.filter(number__gt=reached).values_list("subject")
    waiting = list(changed.annotate(last=Max("number")).order_by("last"))
    for done, (subject, last) in enumerate(waiting[:at_most]):
        if Bookmark.objects.filter(event__gte=last).exists():
            continue  # another process got there first
        _refresh(sources.touched_by(subject))
        _move_bookmark(last)
        queue.report_progress(100 * done // len(waiting))
    if at_most is not None and len(waiting) > at_most:
        schedule_update()
        return False
    return True


def rebuild() -> None:
    """Write every passage afresh, a little at a time, while searches go on."""
    full_text.rebuild()
    last = Event.objects.values_list("number", flat=True).last() or 0
    subjects = Event.objects.order_by("subject").values_list("subject", flat=True).distinct()
    for key in dict.fromkeys(key for one in list(subjects) for key in sources.touched_by(one)):
        Passage.objects.filter(source=key).delete()
        _refresh([key])
    _move_bookmark(last)


def schedule_update(**_: Any) -> None:
    """Queue an update for the next whole minute, so that one job serves that minute's events."""
    soon = clock.now().replace(second=0, microsecond=0) + timedelta(minutes=1)
    queue.schedule("search.index", 0, at=soon)


@queue.handler("search.index", slow=True)
def update_index(_: int) -> None:
    catch_up()


def _move_bookmark(event: int) -> None:
    Bookmark.objects.get_or_create(pk=1)
    Bookmark.objects.filter(event__lt=event).update(event=event)


def _refresh(keys: Iterable[str]) -> None:
    """Each source is read and written under the lock, so old text never replaces newer text."""
    for key in keys:
        is_done = False
        while not is_done:
            with transaction.atomic():
                Bookmark.objects.select_for_update().get_or_create(pk=1)
                is_done = sources.refresh(key)
            if not is_done and connection.vendor == "sqlite" and not connection.in_atomic_block:
                time.sleep(_TURN_FOR_OTHERS)
