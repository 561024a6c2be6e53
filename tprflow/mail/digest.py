"""One message a day, holding all that was kept back for a person."""

from datetime import datetime, time

from django.db import transaction

from tprflow import clock
from tprflow.accounts.models import User
from tprflow.jobs import queue
from tprflow.mail import delivery, news, outbox
from tprflow.mail.models import DigestReader, Message
from tprflow.wording import LONDON

LETTER = "mail/digest.txt"


def is_chosen_by(user: User) -> bool:
    return DigestReader.objects.filter(user=user).exists()


def choose(actor: User, *, wanted: bool) -> None:
    """What has been kept back already still goes in the next digest."""
    if wanted:
        DigestReader.objects.get_or_create(user=actor)
    else:
        DigestReader.objects.filter(user=actor).delete()


@queue.handler("mail.digest")
@transaction.atomic
def send(user_id: int) -> None:
    user = User.objects.select_for_update(no_key=True).get(pk=user_id)
    kept = Message.objects.waiting().filter(held_for=user, digest=None)
    written = kept.select_related("person", "organisation").order_by("pk")
    if not (items := [one for one in written if delivery.recheck(one)]):
        return
    midnight = datetime.combine(clock.today(), time.min, LONDON)
    if Message.objects.filter(held_for=user, digest__queued_at__gte=midnight).exists():
        news.order_digest(user_id)  # a late job has sent today's
        return
    for message in outbox.send([user], LETTER, {"items": items, "today": clock.today()}):
        kept.filter(pk__in=[one.pk for one in items]).update(digest=message)
