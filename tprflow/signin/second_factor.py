"""Turning a second factor on and off, and checking its codes."""

from django.db import transaction

from tprflow import wording
from tprflow.accounts import access
from tprflow.accounts.models import User
from tprflow.errors import NotAllowed, Refused, Stale
from tprflow.signin import alerts, authenticators, requirement, throttle


def check_code(person: User, code: str) -> None:
    """Spend a code from their app, or a recovery code. Call this outside any transaction."""
    today, lately = _counts(person)
    is_last = throttle.take(today, lately)
    if authenticators.spend_app_code(person, code) or _recover(person, code):
        throttle.give_back(today)
        throttle.clear(lately)
        return
    if is_last:
        summary = "Sign-in was paused after too many wrong codes."
        advice = "If that was not you, someone else can get past your password. Change it now."
        alerts.alert(alerts.gatekeeper(), "sign_in.paused", person, summary, advice=advice)
    raise Refused("That code is wrong or has been used. Enter the next one that your app shows.")


def first_step(key: str, code: str) -> int:
    """Check a new app's first code, and return the step that it is from."""
    step = authenticators.step_of(key, code)
    if step is None:
        raise Refused("That code is wrong. Check the key in your app, and the time on your phone.")
    return step


@transaction.atomic
def turn_on(person: User, *, key: str, step: int) -> None:
    """Replaces any earlier app. Sessions end, since none of them passed this factor."""
    access.end_sessions(person)
    was_on = authenticators.remove_all(person)
    authenticators.add_app(person, key, step)
    authenticators.renew_recovery_codes(person)
    summary = f"Two-factor sign-in was {'moved to a new app' if was_on else 'turned on'}."
    alerts.alert(person, "second_factor.added", person, summary)


def require_optional(person: User) -> None:
    if requirement.applies_to(person):
        raise NotAllowed(f"An admin has required two-factor sign-in of all {person.role}s.")


@transaction.atomic
def turn_off(person: User) -> None:
    require_optional(person)
    authenticators.remove_all(person)
    alerts.alert(person, "second_factor.removed", person, "Two-factor sign-in was turned off.")


@transaction.atomic
def renew_recovery_codes(person: User) -> None:
    authenticators.renew_recovery_codes(person)
    alerts.alert(person, "second_factor.renewed", person, "New recovery codes were made.")


@transaction.atomic
def reset(actor: User, person: User) -> None:
    """Remove the second factor of someone who has lost their phone, and end their sessions."""
    actor.require_admin("reset a second factor")
    if actor == person:  # or a browser left signed in could shed it without a code
        raise NotAllowed("You cannot reset your own. Use your account page, or ask another admin.")
    access.end_sessions(person)
    if not authenticators.remove_all(person):
        raise Stale(f"{person} does not use two-factor sign-in.")
    throttle.clear(*_counts(person))
    advice = (
        "Your old app and recovery codes no longer work. Sign in and set it up again. "
        "If you did not ask for this, tell an admin at once."
    )
    summary = f"Two-factor sign-in was reset by {actor}."
    alerts.alert(actor, "second_factor.reset", person, summary, advice=advice)


@transaction.atomic
def _recover(person: User, code: str) -> bool:
    if not authenticators.spend_recovery_code(person, code):
        return False
    left = wording.count(authenticators.recovery_codes_left(person), "code")
    summary = f"A recovery code was used, leaving {left}."
    alerts.alert(person, "second_factor.recovered", person, summary)
    return True


def _counts(person: User) -> list[throttle.Count]:
    return [throttle.CODES_IN_A_DAY.on(person.pk), throttle.CODES.on(person.pk)]
