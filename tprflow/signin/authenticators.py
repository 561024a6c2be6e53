"""A person's authenticator app and recovery codes, which are rows of allauth's `Authenticator`.

New rows take the form that allauth documents for importing them. An app's codes are checked here
because allauth notes a used code in the cache, which our processes do not share.
"""

import re
import secrets
import time
from base64 import b32decode, b32encode, b64encode
from contextlib import suppress

from allauth.mfa.adapter import get_adapter
from allauth.mfa.models import Authenticator
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor import InvalidToken
from cryptography.hazmat.primitives.twofactor.hotp import HOTP
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.crypto import get_random_string

from tprflow.accounts.models import User

_APP, _RECOVERY = Authenticator.Type.TOTP, Authenticator.Type.RECOVERY_CODES
_STEP_SECONDS = 30


def held(person: User | OuterRef) -> Exists:
    """Whether someone has an app, as part of a larger query."""
    return Exists(_rows(person, _APP))


def has_app(person: User) -> bool:
    return _rows(person, _APP).exists()


def new_key() -> str:
    return b32encode(secrets.token_bytes(20)).decode()


def app_link(person: User, key: str) -> str:
    return str(get_adapter().build_totp_url(person, key))


def qr_code(link: str) -> str:
    """The link as a QR code, in a `data:` URL."""
    svg = get_adapter().build_totp_svg(link)
    return f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"


def step_of(key: str, code: str) -> int | None:
    """The half-minute in which this key gives this code. A phone's clock may be one step out."""
    app, now = HOTP(b32decode(key), 6, SHA1()), int(time.time()) // _STEP_SECONDS
    for step in (now - 1, now, now + 1):
        with suppress(InvalidToken):
            app.verify(_bare(code).encode(), step)
            return step
    return None


def add_app(person: User, key: str, step: int) -> None:
    data = {"secret": get_adapter().encrypt(key), "step": step}
    Authenticator.objects.create(user=person, type=_APP, data=data)


def remove_all(person: User) -> bool:
    return bool(Authenticator.objects.filter(user=person).delete()[0])


@transaction.atomic
def spend_app_code(person: User, code: str) -> bool:
    """A code works only if it is from a later step than the last one that was used."""
    app = _rows(person, _APP).select_for_update().first()
    if app is None:
        return False
    step = step_of(get_adapter().decrypt(app.data["secret"]), code)
    if step is None or step <= app.data["step"]:
        return False
    app.data["step"] = step
    app.save(update_fields=["data"])
    return True


def renew_recovery_codes(person: User) -> None:
    codes = [get_adapter().encrypt(get_random_string(10, "0123456789")) for _ in range(10)]
    _rows(person, _RECOVERY).delete()
    Authenticator.objects.create(user=person, type=_RECOVERY, data={"migrated_codes": codes})


def spend_recovery_code(person: User, code: str) -> bool:
    return any(one.wrap().validate_code(_bare(code)) for one in _rows(person, _RECOVERY))


def recovery_codes_left(person: User) -> int:
    return sum(len(one.wrap().get_unused_codes()) for one in _rows(person, _RECOVERY))


def has_unseen_recovery_codes(person: User) -> bool:
    return any("viewed_at" not in one.data for one in _rows(person, _RECOVERY))


@transaction.atomic
def reveal_recovery_codes(person: User) -> list[str]:
    """Return the codes the first time that this is called, and an empty list after that."""
    stored = _rows(person, _RECOVERY).select_for_update().first()
    if stored is None or "viewed_at" in stored.data:
        return []
    stored.data["viewed_at"] = time.time()
    stored.save(update_fields=["data"])
    return [f"{code[:5]}-{code[5:]}" for code in stored.wrap().get_unused_codes()]


def _rows(person: User | OuterRef, kind: str) -> QuerySet[Authenticator]:
    found: QuerySet[Authenticator] = Authenticator.objects.filter(user=person, type=kind)
    return found


def _bare(code: str) -> str:
    """The code without the spaces or punctuation that someone may type in it."""
    return re.sub(r"[\W_]", "", code)
