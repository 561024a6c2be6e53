"""Checking the whole record: the event chain, the rows behind each digest, and the files.

An event holds a digest of what was said. To check the rows, we work out the digest of each stored
row again, and then look for an event whose digest no row gives.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import permutations

from django.db import transaction
from django.db.models import Model

from consultation.cases.digests import AnyStatement, statement_digest
from consultation.cases.models import Appeal, Comment, Decision, Filing, Investigation, Response
from consultation.dossier.models import Verification
from consultation.forums.models import Meeting
from consultation.procedures import REQUESTS
from consultation.publishing import corrections
from consultation.publishing.models import DateCorrection, Publication
from proposals import assurance, revisions
from proposals.models import Assessment, Evidence, Revision
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.audit import log
from tprflow.audit.log import digest, key_of
from tprflow.audit.models import Event
from tprflow.documents.models import Document
from tprflow.errors import Refused
from tprflow.files import store
from tprflow.files.models import StoredFile
from tprflow.jobs import queue

# Pairs of the subject that a row's events are filed under, and a digest that the row gives.
Digests = Iterator[tuple[Model, str]]

_CHUNK = 200
_MOST_FILES_TO_REORDER = 6
_MOST_EVENTS = 10**15


def verify(held_hash: str = "", held_number: int | None = None) -> str:
    """Say what is intact, or raise `Refused` with the first thing that is altered or missing."""
    held_hash = _clean_hash(held_hash, held_number)
    checks: list[Callable[[], str | None]] = [
        log.first_fault,
        lambda: _held_fault(held_hash, held_number) if held_hash else None,
        _commentary_fault,
        first_fault,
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
def order_verification(
    actor: User, *, held_hash: str = "", held_number: int | None = None
) -> Verification:
    actor.require_admin("check the record")
    verification = Verification.objects.create(
        asked_by=actor, held_hash=_clean_hash(held_hash, held_number), held_number=held_number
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


def _clean_hash(held_hash: str, held_number: int | None) -> str:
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


def first_fault() -> str | None:
    """Describe the earliest event whose row has been altered or removed."""
    # Events recorded after this point are ignored, since their rows may not have been read.
    last = Event.objects.values_list("number", flat=True).last() or 0
    faults = [fault for check in _CHECKS if (fault := _first_unmatched(last, *check))]
    return min(faults)[1] if faults else None


def _commentary_fault() -> str | None:
    """Each commentary prints an event's hash. If no event has it, the log was cut or rewritten."""
    for one in Publication.objects.select_related("commentary").order_by("pk").iterator(_CHUNK):
        events = Event.objects.filter(subject=key_of(one.edition), kind="edition.published")
        if not any(event.hash in one.commentary.html for event in events):
            return f"The hash in the commentary on {one.edition} is not in the chain."
    return None


def _first_unmatched(
    last: int, noun: str, kinds: list[str], field: str, rows: Callable[[], Digests]
) -> tuple[int, str] | None:
    held = Counter((key_of(subject), value) for subject, value in rows())
    for event in Event.objects.filter(kind__in=kinds, number__lte=last).iterator():
        values = event.data.get(field, [])
        for value in [values] if isinstance(values, str) else values:
            held[event.subject, value] -= 1
            if held[event.subject, value] < 0:
                told = f"event {event.number} (“{event.summary}”)"
                return event.number, f"The {noun} in {told} has been altered or is missing."
    return None


def _with_files(subject: Model, statement: AnyStatement) -> Digests:
    """The order in which the files were attached is not stored, so try each possible order."""
    files = sorted(statement.files.all(), key=lambda file: file.pk)
    orders = permutations(files) if len(files) <= _MOST_FILES_TO_REORDER else [files]
    return ((subject, value) for value in {statement_digest(statement, one) for one in orders})


def _responses() -> Digests:
    found = Response.objects.select_related("consultee__round__case__proposal")
    for one in found.prefetch_related("positions", "files").iterator(_CHUNK):
        yield from _with_files(one.consultee.round.case.subject, one)


def _comments() -> Digests:
    found = Comment.objects.select_related("case__proposal").prefetch_related("files")
    for one in found.iterator(_CHUNK):
        yield from _with_files(one.case.subject, one)


def _filings() -> Digests:
    for one in Filing.objects.select_related("case").prefetch_related("files").iterator(_CHUNK):
        yield from _with_files(one.case, one)


def _appeals() -> Digests:
    found = Appeal.objects.select_related("case__proposal", "edition").prefetch_related("files")
    for one in found.iterator(_CHUNK):
        yield from _with_files(one.subject, one)
        yield one.subject, digest(one.determination)
        if one.edition:  # an older event may hold the digest of the grounds alone
            yield one.subject, digest(one.grounds)


def _decisions() -> Digests:
    found = Decision.objects.exclude(case__proposal=None).select_related("case__proposal")
    for one in found.iterator(_CHUNK):
        yield one.case.subject, one.case.kind.decision_digest(one)


def _findings() -> Digests:
    for one in Investigation.objects.select_related("decision__case__proposal"):
        yield one.decision.case.subject, digest(one.findings)


def _revisions() -> Digests:
    submitted = Revision.objects.exclude(submitted_at=None).select_related("proposal")
    for one in submitted.iterator(_CHUNK):
        yield one.proposal, revisions.fingerprint(one)


def _evidence() -> Digests:
    later = Evidence.objects.exclude(added_later_by=None)
    for one in later.select_related("revision__proposal", "file").iterator(_CHUNK):
        yield one.revision.proposal, one.file.sha256


def _assessments() -> Digests:
    for one in Assessment.objects.select_related("revision__proposal").iterator(_CHUNK):
        yield one.revision.proposal, assurance.digest_of(one.gradings.all())


def _minutes() -> Digests:
    for one in Meeting.objects.select_related("minutes").iterator(_CHUNK):
        if one.minutes:
            yield one, digest(one.minutes.html)


def _corrections() -> Digests:
    """An edition's last correction is checked against the date that the edition has."""
    found = list(DateCorrection.objects.select_related("edition"))
    last = {one.edition_id: one for one in found}
    for one in found:
        day = one.edition.in_force_on if last[one.edition_id] == one else one.in_force_on
        yield one.edition, corrections.seal(one.was, day, one.reason)


def _documents() -> Digests:
    for one in Document.objects.select_related("file").defer("html").iterator(_CHUNK):
        if one.file:
            yield one, one.file.sha256


_APPEAL_EVENTS = [f"appeal.{kind}" for kind in ("lodged", *Appeal.Ruling.values)]
_FILING_EVENTS = [f"step.{action}" for procedure in REQUESTS for action in procedure.forms]
# Each check: what to call the row, its kinds of event, the key in their data, and its digests.
_CHECKS: list[tuple[str, list[str], str, Callable[[], Digests]]] = [
    ("proposal", ["proposal.submitted"], "digest", _revisions),
    ("evidence", ["evidence.added"], "sha256", _evidence),
    ("assessment", ["proposal.assessed"], "digest", _assessments),
    ("form", _FILING_EVENTS, "digest", _filings),
    ("response", ["response.recorded", "response.late"], "digest", _responses),
    ("comment", ["case.discussed"], "digest", _comments),
    ("decision", ["case.decided"], "digest", _decisions),
    ("report", ["investigation.reported"], "digest", _findings),
    ("appeal", _APPEAL_EVENTS, "digest", _appeals),
    ("text of the minutes", ["forum.issued"], "digest", _minutes),
    ("corrected date", ["edition.redated"], "digest", _corrections),
    ("document", ["document.rendered"], "sha256", _documents),
]
