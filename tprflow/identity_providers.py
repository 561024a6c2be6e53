"""The single sign-on providers that the environment describes."""

import re
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured
from environ import Env

_LOOPBACK = ("127.0.0.1", "localhost", "::1")


@dataclass(frozen=True)
class Provider:
    key: str
    name: str
    issuer: str
    client_id: str
    client_secret: str = field(repr=False)
    domains: tuple[str, ...]
    assume_verified: bool = False


def read(env: Env) -> dict[str, Provider]:
    keys = _listed(env.str("TPRFLOW_OIDC_PROVIDERS", ""))
    return {key: _provider(env, key) for key in keys}


def _provider(env: Env, key: str) -> Provider:
    if not re.fullmatch(r"[a-z0-9_]+", key):
        raise ImproperlyConfigured(
            f"TPRFLOW_OIDC_PROVIDERS has “{key}”. Use only letters, digits and underscores."
        )
    prefix = f"TPRFLOW_OIDC_{key.upper()}_"

    def needed(name: str) -> str:
        # Not env.str, which takes a secret that begins with $ for the name of another variable.
        if value := env.ENVIRON.get(prefix + name, "").strip():
            return str(value)
        raise ImproperlyConfigured(
            f"Set {prefix}{name}, or take {key} from TPRFLOW_OIDC_PROVIDERS."
        )

    issuer, domains = needed("ISSUER").rstrip("/"), _listed(needed("DOMAINS"))
    address = urlsplit(issuer)
    # Only TLS shows that an ID token came from the provider (OpenID Connect Core, 3.1.3.7).
    if address.scheme != "https" and not (
        address.scheme == "http" and address.hostname in _LOOPBACK
    ):
        raise ImproperlyConfigured(f"{prefix}ISSUER must begin with https://.")
    if not domains or not all(re.fullmatch(r"[a-z0-9-]+(\.[a-z0-9-]+)+", one) for one in domains):
        raise ImproperlyConfigured(f"{prefix}DOMAINS must be like example.org,mail.example.org.")
    return Provider(
        key=key,
        name=env.str(prefix + "NAME", "") or key,
        issuer=issuer,
        client_id=needed("CLIENT_ID"),
        client_secret=needed("CLIENT_SECRET"),
        domains=tuple(domains),
        assume_verified=env.bool(prefix + "ASSUME_VERIFIED", False),
    )


def _listed(text: str) -> list[str]:
    return text.lower().replace(",", " ").split()
