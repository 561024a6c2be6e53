"""A person's authenticator app and recovery codes, as allauth keeps and computes them."""

from base64 import b64encode

from allauth.core.internal.cryptokit import compare_user_code
from allauth.mfa.adapter import get_adapter
from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal import auth as totp
from allauth.mfa.utils import decrypt
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet

from tprflow.accounts.models import User

_APP, _RECOVERY = Authenticator.Type.TOTP, Authenticator.Type.RECOVERY_CODES


def held(person: User | OuterRef) -> Exists:
    """Whether someone has an app, as part of a larger query."""
    return Exists(_of(person, _APP))


def has_app(person: User) -> bool:
    return _of(person, _APP).exists()


def new_key() -> str:
    return str(totp.generate_totp_secret())


def app_link(person: User, key: str) -> str:
    return str(get_adapter().build_totp_url(person, key))


def qr_code(link: str) -> str:
    """The address of an image, which holds the image itself."""
    svg = get_adapter().build_totp_svg(link)
    return f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"


def step_of(key: str, code: str) -> int | None:
    """The half-minute, about now, in which this key gives this code."""
    for step in totp.yield_hotp_counters_from_time():
        expected = totp.format_hotp_value(totp.hotp_value(key, step))
        if compare_user_code(actual=code, expected=expected):
            return int(step)
    return None


def add_app(person: User, key: str, step: int) -> None:
    _note_step(totp.TOTP.activate(person, key).instance, step)


def remove_all(person: User) -> bool:
    return bool(Authenticator.objects.filter(user=person).delete()[0])


@transaction.atomic
def spend_app_code(person: User, code: str) -> bool:
    """A code works once. allauth notes that in the cache, which processes do not share."""
    app = _of(person, _APP).select_for_update().first()
    if app is None:
        return False
    step = step_of(decrypt(app.data["secret"]), code)
    if step is None or step <= app.data["step"]:
        return False
    _note_step(app, step)
    return True


def renew_recovery_codes(person: User) -> None:
    _of(person, _RECOVERY).delete()
    RecoveryCodes.activate(person)


def spend_recovery_code(person: User, code: str) -> bool:
    return any(RecoveryCodes(one).validate_code(code) for one in _of(person, _RECOVERY))


def recovery_codes_left(person: User) -> int:
    return sum(len(RecoveryCodes(one).get_unused_codes()) for one in _of(person, _RECOVERY))


def has_unseen_recovery_codes(person: User) -> bool:
    return any(not RecoveryCodes(one).did_view for one in _of(person, _RECOVERY))


@transaction.atomic
def reveal_recovery_codes(person: User) -> list[str]:
    """Gives them the first time that it is asked, and never again."""
    stored = _of(person, _RECOVERY).select_for_update().first()
    if stored is None or (codes := RecoveryCodes(stored)).did_view:
        return []
    codes.mark_as_viewed()
    return [f"{code[:5]}-{code[5:]}" for code in codes.get_unused_codes()]


def _of(person: User | OuterRef, kind: str) -> QuerySet[Authenticator]:
    found: QuerySet[Authenticator] = Authenticator.objects.filter(user=person, type=kind)
    return found


def _note_step(app: Authenticator, step: int) -> None:
    app.data["step"] = step
    app.save(update_fields=["data"])
