"""How every action on a case begins."""

from consultation.cases import expiry, steps
from consultation.cases.models import Case
from tprflow.accounts.models import User
from tprflow.errors import Stale


def begin(actor: User, case: Case, action: str, *, seen: str | None = None) -> None:
    """Lock the case, give effect to deadlines that no worker has yet reached, and check the table.

    `seen` is the case's serial when the form was drawn.
    """
    steps.lock(case)
    shown = str(case.serial)
    expiry.catch_up(case)
    steps.require(actor, case, action)
    if seen is not None and seen != shown:
        raise Stale(
            f"Something has happened on {case} since you opened this page. "
            "Check it as it now stands, then send this again."
        )
