"""Asking for a dossier, making it in the background, and deleting it after a time."""

import hashlib
import secrets
from datetime import timedelta
from tempfile import TemporaryFile

from django.core.files import File
from django.db import transaction

from consultation.cases.models import Case
from consultation.dossier import packing, scope
from consultation.dossier.models import Dossier
from consultation.dossier.places import Place
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused
from tprflow.jobs import queue

KEPT_FOR = timedelta(days=30)


@transaction.atomic
def order(actor: User, subject: Case | Place) -> Dossier:
    """Asking again while it is being made gives the same one."""
    if isinstance(subject, Place):
        about: dict[str, object] = {
            "line": subject.line,
            "location": subject.location,
            "case": None,
        }
    else:
        scope.require_open(actor, subject)
        about = {"case": subject}
    earlier = Dossier.objects.of(actor).filter(route=subject.route, **about).first()
    if earlier and earlier.is_under_way:
        return earlier
    dossier = Dossier.objects.create(
        asked_by=actor,
        organisation=actor.organisation,
        asked_at=clock.now(),
        title=_title(actor, subject),
        route=subject.route,
        **about,
    )
    dossier.job = queue.schedule("dossier.make", dossier.pk)
    dossier.save()
    return dossier


@queue.handler("dossier.make", slow=True)
def _make(dossier_id: int) -> None:
    dossier = Dossier.objects.get(pk=dossier_id)
    if dossier.made_at:
        return
    subject = dossier.case or Place(dossier.route, dossier.line, dossier.location)
    with TemporaryFile() as target:
        try:
            found = _scope(dossier.asked_by, subject)
            packing.write(target, found, dossier.title, queue.report_progress)
        except Refused as refusal:
            Dossier.objects.filter(pk=dossier_id).update(failure=str(refusal))
            return
        dossier.size = target.tell()
        target.seek(0)
        dossier.sha256 = hashlib.file_digest(target, "sha256").hexdigest()
        dossier.archive.save(f"{secrets.token_hex(16)}.zip", File(target), save=False)
    with transaction.atomic():
        dossier.made_at = clock.now()
        dossier.save()
        queue.schedule("dossier.delete", dossier.pk, at=dossier.made_at + KEPT_FOR)
        record(
            dossier.asked_by,
            "dossier.made",
            dossier,
            f"Made the dossier for {dossier}.",
            private_to=dossier.organisation,
            sha256=dossier.sha256,
        )


@queue.handler("dossier.delete")
def _delete(dossier_id: int) -> None:
    Dossier.objects.get(pk=dossier_id).archive.delete()


def _scope(viewer: User, subject: Case | Place) -> scope.Scope:
    if isinstance(subject, Place):
        return scope.of_place(viewer, subject)
    return scope.of_case(viewer, subject)


def _title(viewer: User, subject: Case | Place) -> str:
    if isinstance(subject, Case) and subject.proposal:
        return f"{subject}: {subject.proposal.revision_for(viewer)}"
    if isinstance(subject, Case) and subject.number:
        return f"{subject}: {subject.name}"
    return str(subject)
