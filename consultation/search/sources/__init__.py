"""What is indexed, and which of it an event can have changed."""

from collections.abc import Callable, Iterable
from typing import Any

from django.db.models import Model

from consultation.cases.models import Case
from consultation.forums.models import Meeting
from consultation.search.models import Passage
from consultation.search.sources import cases, forums, rules
from proposals.models import Proposal
from rulebook.models import Edition, Route
from tprflow.accounts.models import Organisation
from tprflow.audit.log import key_of, subject_of

_READERS: dict[type[Model], Callable[[Any], Iterable[Passage]]] = {
    Proposal: cases.proposal_passages,
    Case: lambda case: cases.request_passages(case) if case.number else cases.passages(case),
    Edition: cases.appeals_against,
    Meeting: forums.passages,
}


def touched_by(key: str) -> list[str]:
    """The sources to read again after an event about this subject."""
    subject = subject_of(key)
    if isinstance(subject, Edition):
        return [key_of(subject.route), key]
    if isinstance(subject, Organisation):  # its passages carry its name
        return list(set(Passage.objects.filter(author=subject).values_list("source", flat=True)))
    return [key] if type(subject) in _READERS else []


def refresh(key: str) -> bool:
    """Bring one source's passages up to date. False means that there is more to do."""
    subject = subject_of(key)
    if isinstance(subject, Route):
        return rules.refresh(subject)
    Passage.objects.filter(source=key).delete()
    fresh = list(_READERS[type(subject)](subject)) if subject else []
    for passage in fresh:
        passage.source = key
    Passage.objects.bulk_create(fresh)
    return True
