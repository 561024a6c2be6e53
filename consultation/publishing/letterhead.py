"""Editing the issuer's part of the commentary. Published notes keep the wording they had."""

from django.db import transaction

from consultation.publishing.models import Letterhead
from tprflow.accounts.models import User
from tprflow.audit.log import record


@transaction.atomic
def save(actor: User, **wording: str) -> None:
    actor.require_admin("edit the letterhead")
    head = Letterhead.in_use()
    for name, text in wording.items():
        setattr(head, name, text)
    head.save_as(actor)
    record(actor, "letterhead.saved", head, "Saved the letterhead.")
