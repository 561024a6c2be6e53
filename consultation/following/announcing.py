"""Writing to followers, in a job, once the event has been committed."""

from typing import Any

from django.db import transaction

from consultation.following import follows, news
from consultation.following.models import Announcement, Follow
from tprflow.audit.log import key_of, subject_of
from tprflow.audit.models import Event
from tprflow.jobs import queue
from tprflow.mail import outbox
from tprflow.mail.models import Message

LETTER = "consultation/following/mail/news.txt"
_KINDS = {kind for kind, _ in news.READERS}


def order(events: list[Event], **_: Any) -> None:
    for event in events:
        if event.kind in _KINDS and not event.private_to_id and Follow.objects.exists():
            queue.schedule("following.announce", event.number)


@queue.handler("following.announce")
@transaction.atomic
def announce(number: int) -> None:
    """Not to whoever did it, nor to anyone who has been written to about it already."""
    event = Event.objects.get(number=number)
    subject = subject_of(event.subject)
    reader = news.READERS.get((event.kind, type(subject))) if subject else None
    item = reader(subject, event) if reader else None
    if item is None:
        return
    direct = Message.objects.filter(about=key_of(item.filed_under), queued_at__gte=item.since)
    told = set(direct.values_list("address", flat=True))
    for person, followed in follows.followers(item.route, item.places).items():
        is_new = Announcement.objects.get_or_create(user=person, key=item.key)[1]
        if is_new and person.pk != event.actor_id and person.email not in told:
            # Filed under nothing, so that no dossier shows who follows what.
            outbox.send([person], LETTER, {"news": item, "followed": followed})
