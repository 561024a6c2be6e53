"""An edition can be imported into and corrected only until something depends on what it says."""

from django.db.models import QuerySet

from rulebook.models import Edition
from tprflow.errors import Refused


def still_open() -> QuerySet[Edition]:
    return Edition.objects.filter(kind=Edition.Kind.BASELINE, successors=None)


def reason(edition: Edition) -> str:
    """Why the edition can no longer change, or the empty string if it can."""
    if edition.kind != Edition.Kind.BASELINE:
        return f"{edition} was published here, so it is frozen."
    if successor := edition.successors.first():
        return f"{edition} is frozen: {successor} was published on top of it."
    return ""


def require_open(edition: Edition, *, field: str | None = None) -> None:
    if frozen := reason(edition):
        raise Refused(frozen, field=field)
