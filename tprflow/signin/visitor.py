"""Where a request comes from: its network, and whether its browser has signed in before."""

import ipaddress
import secrets
from datetime import timedelta

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from tprflow.accounts.models import User

_COOKIE = "known_browser"
_REMEMBERED = timedelta(days=365)


def network(request: HttpRequest) -> str:
    """Each proxy adds the address that called it. Anything further left, the caller made up."""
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


def _salt(person: User) -> str:
    """So that someone who knew an earlier password has no extra guesses at the new one."""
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
