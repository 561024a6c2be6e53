"""Links that set a password: an invitation's, and a reset's."""

import re
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.http import base36_to_int, urlsafe_base64_encode

from tprflow.accounts.models import User
from tprflow.mail import outbox, signals
from tprflow.mail.models import Message

RESET_HOURS = 24
_TOKEN_IN_LINK = re.compile(r"/password/set/[^/\s]+/([^/\s]+)/")


class _Tokens(PasswordResetTokenGenerator):
    def check_token(self, user: Any, token: str | None) -> bool:
        if not (token and user.is_active and super().check_token(user, token)):
            return False
        if user.is_invited:
            return not user.invitation_has_expired
        age_s = self._num_seconds(self._now()) - base36_to_int(token.partition("-")[0])
        return timedelta(seconds=age_s) <= timedelta(hours=RESET_HOURS)

    def _now(self) -> datetime:
        """Use UTC. Django uses local time, which jumps an hour twice a year."""
        return timezone.now().replace(tzinfo=None)

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        return f"{super()._make_hash_value(user, timestamp)}{user.access_mark}"


tokens = _Tokens()


def password_link(person: User) -> str:
    uid = urlsafe_base64_encode(str(person.pk).encode())
    path = reverse("password_reset_confirm", args=[uid, tokens.make_token(person)])
    return f"{settings.SITE_URL}{path}"


@transaction.atomic
def send_password_link(person: User) -> None:
    """An invitation that has expired gets no link: only an admin can renew it."""
    if person.invitation_has_expired:
        outbox.send([person], "signin/mail/expired.txt", {"person": person})
        return
    domain = person.email.rpartition("@")[2]
    context = {
        "person": person,
        "link": password_link(person),
        "hours": RESET_HOURS,
        "providers": [one for one in settings.IDENTITY_PROVIDERS.values() if domain in one.domains],
    }
    letter = "invitation" if person.is_invited else "reset"
    outbox.send([person], f"signin/mail/{letter}.txt", context, secret=True)


def discard_if_dead(message: Message, **_: Any) -> None:
    """A link that expired, was replaced or was used while its message waited is not sent."""
    found = _TOKEN_IN_LINK.search(message.body) if message.is_secret else None
    if found and not (message.person and tokens.check_token(message.person, found[1])):
        raise signals.Outdated("Its link to set a password has expired or been replaced.")
