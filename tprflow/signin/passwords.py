"""Checking, setting and resetting passwords, within the limits on guessing."""

import logging

from django.contrib import auth
from django.db import transaction
from django.http import HttpRequest

from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused
from tprflow.signin import alerts, links, throttle

logger = logging.getLogger(__name__)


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
        links.send_password_link(person)
