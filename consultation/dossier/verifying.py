"""Checking the whole record: the event chain, a hash held outside, the rows and the files."""

import re
from collections.abc import Callable

from django.db import transaction

from consultation.dossier import seals
from consultation.dossier.models import Verification
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.audit import log
from tprflow.audit.models import Event
from tprflow.errors import Refused
from tprflow.files import store
from tprflow.files.models import StoredFile
from tprflow.jobs import queue

_MOST_EVENTS = 10**15


def verify(held_hash: str = "", held_number: int | None = None) -> str:
    """Says what is intact, or refuses with the first thing altered or missing."""
    held_hash = _checked(held_hash, held_number)
    checks: list[Callable[[], str | None]] = [
        log.first_fault,
        lambda: _held_fault(held_hash, held_number) if held_hash else None,
        seals.first_unrecorded,
        seals.first_fault,
        store.first_fault,
    ]
    for done, check in enumerate(checks):
        queue.report_progress(100 * done // len(checks))
        if fault := check():
            raise Refused(fault)
    events = wording.count(Event.objects.count(), "event")
    said = [f"{events} and {wording.count(StoredFile.objects.count(), 'file')} are intact."]
    if last := Event.objects.last():
        said.append(f"The chain ends with {last.hash}.")
    if held := Event.objects.filter(hash=held_hash).first():
        said.append(
            f"Your hash is that of event {held.number} (“{held.summary}”), recorded at "
            f"{wording.when(held.recorded_at)}: no event up to it has been rewritten."
        )
    return " ".join(said)


@transaction.atomic
def order(actor: User, *, held_hash: str = "", held_number: int | None = None) -> Verification:
    actor.require_admin("check the record")
    verification = Verification.objects.create(
        asked_by=actor, held_hash=_checked(held_hash, held_number), held_number=held_number
    )
    verification.job = queue.schedule("dossier.verify", verification.pk)
    verification.save()
    return verification


@queue.handler("dossier.verify", slow=True)
def _run(verification_id: int) -> None:
    verification = Verification.objects.get(pk=verification_id)
    try:
        verification.result = verify(verification.held_hash, verification.held_number)
    except Refused as fault:
        verification.fault = str(fault)
    verification.finished_at = clock.now()
    verification.save()


def _checked(held_hash: str, held_number: int | None) -> str:
    """A hash copied from a PDF can come with spaces and line breaks."""
    text = "".join(held_hash.split()).lower()
    if held_number is not None and not text:
        raise Refused("Give the hash that goes with the event number.", field="held_hash")
    if held_number is not None and not 0 < held_number < _MOST_EVENTS:
        raise Refused(f"{held_number} is not an event number.", field="held_number")
    if text and not re.fullmatch(r"[0-9a-f]{64}", text):
        fault = f"has {len(text)} characters" if len(text) != 64 else "has other characters"
        message = f"A hash is 64 characters, each 0 to 9 or a to f. This one {fault}."
        raise Refused(message, field="held_hash")
    return text


def _held_fault(held_hash: str, number: int | None) -> str | None:
    found = Event.objects.filter(hash=held_hash).values_list("number", flat=True).first()
    if found:
        return (
            None if number in (None, found) else f"That is the hash of event {found}, not {number}."
        )
    if number is None:
        return (
            "No event has that hash. If it is copied correctly, the log has been rewritten or cut "
            "short since. Give the event number too, to find which."
        )
    if (length := Event.objects.count()) < number:
        return f"The log ends at event {length}, before event {number}: it has been cut short."
    return (
        f"Event {number} no longer has that hash. If it is copied correctly, the log has been "
        "rewritten at or before that event."
    )
