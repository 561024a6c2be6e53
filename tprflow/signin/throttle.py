"""Limits on guessing passwords and codes, counted by account, network and browser.

The counts are rows, so every process shares them. allauth's limits would need a shared cache.
"""

import ipaddress
import math
import secrets
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.http import HttpRequest, HttpResponse

from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.audit.log import digest
from tprflow.errors import Refused
from tprflow.signin.models import Tally

_COOKIE = "known_browser"
_REMEMBERED = timedelta(days=365)


class Throttled(Refused):
    """The attempt was not judged, because there have been too many."""


@dataclass(frozen=True)
class Limit:
    """At most so many attempts in a period, which runs from the first of them."""

    name: str
    most: int
    period: timedelta
    of: str

    def on(self, who: object) -> "Count":
        return Count(self, digest([self.name, who]))


@dataclass(frozen=True)
class Count:
    limit: Limit
    key: str


_QUARTER, _HOUR, _DAY = timedelta(minutes=15), timedelta(hours=1), timedelta(days=1)

PASSWORDS = Limit("passwords", 5, _QUARTER, "wrong passwords for this account")
CODES = Limit("codes", 5, _QUARTER, "wrong codes")
CODES_IN_A_DAY = Limit("codes in a day", 20, _DAY, "wrong codes")
RESETS = Limit("resets", 3, _HOUR, "requests for this e-mail address")
# An office of 100 shares one address, and all of them can use up their own limits within these.
NETWORK_PASSWORDS = Limit("network passwords", 500, _QUARTER, "wrong passwords from your network")
NETWORK_RESETS = Limit("network resets", 300, _HOUR, "requests from your network")


def take(*counts: Count) -> bool:
    """Count an attempt against each limit, or refuse it. Says whether it is the last allowed.

    It is counted before it is judged, so that guesses sent together cannot outrun the limit.
    Call this outside any transaction that the attempt's failure would roll back.
    """
    Tally.objects.filter(ends_at__lte=clock.now()).delete()
    left = []
    for done, count in enumerate(counts):
        try:
            left.append(_take(count))
        except Throttled:
            give_back(*counts[:done])
            raise
    return 0 in left


def give_back(*counts: Count) -> None:
    for count in counts:
        Tally.objects.filter(key=count.key, count__gt=0).update(count=F("count") - 1)


def clear(*counts: Count) -> None:
    for count in counts:
        Tally.objects.filter(key=count.key).delete()


def network(request: HttpRequest) -> str:
    """The caller's network. Only the entries that our own proxies add to the header are trusted."""
    hops = [one.strip() for one in request.headers.get("X-Forwarded-For", "").split(",")]
    is_proxied = 0 < settings.PROXY_COUNT <= len(hops)
    forwarded = _network(hops[-settings.PROXY_COUNT]) if is_proxied else ""
    return forwarded or _network(request.META.get("REMOTE_ADDR", ""))


def remember(response: HttpResponse, person: User) -> None:
    response.set_signed_cookie(
        _COOKIE,
        secrets.token_hex(16),
        salt=_salt(person),
        max_age=_REMEMBERED,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def known_browser(request: HttpRequest, person: User) -> str | None:
    """A name for this browser, if it last signed in to this account. It grants no access."""
    return request.get_signed_cookie(_COOKIE, None, salt=_salt(person), max_age=_REMEMBERED)


@transaction.atomic
def _take(count: Count) -> int:
    limit, now = count.limit, clock.now()
    locked = Tally.objects.select_for_update()
    tally, _ = locked.get_or_create({"ends_at": now + limit.period}, key=count.key)
    if tally.count >= limit.most:
        wait = _in_words(tally.ends_at - now)
        raise Throttled(f"There have been too many {limit.of}. Try again in {wait}.")
    tally.count += 1
    tally.save()
    return limit.most - tally.count


def _in_words(wait: timedelta) -> str:
    if wait > _HOUR:
        return wording.count(math.ceil(wait / _HOUR), "hour")
    return wording.count(max(1, math.ceil(wait / timedelta(minutes=1))), "minute")


def _salt(person: User) -> str:
    """A new password forgets old browsers, so they get no extra guesses at it."""
    return f"{person.pk}:{person.password}"


def _network(text: str) -> str:
    if text.startswith("[") or text.count(":") == 1:  # some proxies add the port
        text = text.removeprefix("[").partition("]" if "]" in text else ":")[0]
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        return ""
    if isinstance(address, ipaddress.IPv6Address):  # one subscriber has a whole /64
        return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))
    return str(address)
