"""Checking and setting passwords, and the links in invitations and resets that set one."""

import logging
import re
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.contrib import auth
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db import transaction
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.http import base36_to_int, urlsafe_base64_encode

from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused
from tprflow.mail import outbox, signals
from tprflow.mail.models import Message
from tprflow.signin import alerts, throttle

RESET_HOURS = 24
_TOKEN_IN_LINK = re.compile(r"/password/set/[^/\s]+/([^/\s]+)/")

logger = logging.getLogger(__name__)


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


def authenticate(request: HttpRequest, email: str, password: str) -> User:
    """The person with this address and password. The refusal never says if the account exists.

    A browser that has signed in before has a count of its own. Otherwise a competitor could keep
    someone out until a deadline had passed, just by guessing at their password.
    """
    account = User.objects.people().filter(email__iexact=email).first()
    email, network = account.email if account else email.lower(), throttle.network(request)
    browser = throttle.known_browser(request, account) if account else None
    own = throttle.PASSWORDS.on([email, browser])
    shared = [] if browser else [throttle.NETWORK_PASSWORDS.on(network)]
    is_last = throttle.take(*shared, own)
    if person := auth.authenticate(request, username=email, password=password):
        throttle.give_back(*shared)
        throttle.clear(own)
        return person
    logger.warning("Wrong password for account %s from %s", account and account.pk, network)
    if account and is_last:
        with transaction.atomic():
            summary = "Sign-in was paused after too many wrong passwords."
            record(alerts.gatekeeper(), "sign_in.paused", account, summary)
    raise Refused("That e-mail address and password do not match an active account.")


def confirm(person: User, password: str) -> None:
    """Check the password of someone who is signed in, within the usual limit on guesses."""
    count = throttle.PASSWORDS.on(person.pk)
    throttle.take(count)
    if not person.check_password(password):
        raise Refused("That is not your current password.")
    throttle.clear(count)


@transaction.atomic
def change(person: User, password: str) -> None:
    """Set a password. That ends their sessions, which are signed with the old one."""
    was_invited = person.is_invited
    person.set_password(password)
    person.save(update_fields=["password"])
    throttle.clear(throttle.PASSWORDS.on([person.email, None]), throttle.PASSWORDS.on(person.pk))
    if was_invited:
        record(person, "password.set", person, "The invitation was accepted.")
    else:
        alerts.alert(person, "password.set", person, "A new password was set.")


def allow_reset(request: HttpRequest, email: str) -> None:
    network = throttle.network(request)
    throttle.take(throttle.NETWORK_RESETS.on(network), throttle.RESETS.on(email.lower()))


def request_reset(email: str) -> None:
    for person in User.objects.filter(email=email.lower(), is_active=True):
        send_password_link(person)
