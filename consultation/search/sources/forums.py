"""A forum: its agenda, and its minutes, which stay with the planners until they are issued."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from consultation.forums.models import Meeting
from consultation.search.models import Audience, Kind, Passage, Standing
from consultation.search.sources import text


def passages(meeting: Meeting) -> Iterator[Passage]:
    passage = partial(
        text.passage,
        meeting.route,
        kind=Kind.MINUTES,
        at=meeting.starts_at,
        url=meeting.get_absolute_url(),
    )
    items = list(meeting.items.select_related("proposal__shared"))
    agenda = [meeting.cancelled_because, *(item.title for item in items), meeting.venue]
    yield passage(str(meeting), agenda, caption="Agenda", audience=Audience.EVERYONE)
    readers: dict[str, Any] = {"audience": Audience.EVERYONE}
    if not meeting.minutes_id:
        readers = {"audience": Audience.MANAGER, "standing": Standing.DRAFT}
    for item in items:
        if item.minutes:
            shared = item.proposal and item.proposal.shared
            places = text.places(one.subject for one in shared.changes.all()) if shared else []
            caption = f"Minutes of {meeting}"
            said = [item.minutes, item.get_outcome_display()]
            yield passage(item.title, said, unseen=places, caption=caption, **readers)
    if actions := [f"{one} {one.outcome}".strip() for one in meeting.actions.all()]:
        yield passage(str(meeting), actions, caption="Actions", **readers)
