"""What one entry said in each edition of its route's book."""

from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet

from consultation.cases.dates import in_force
from consultation.publishing.models import Amendment
from rulebook import editions
from rulebook.content import Content
from rulebook.models import Edition, Entry, Placement, RuleImport
from tprflow.compiled import compiled


@dataclass(frozen=True)
class Printed:
    """With no content, the edition does not have the entry. `source` is the import that set it."""

    edition: Edition
    in_force_from: date | None
    content: Content | None
    amendments: list[Amendment]
    source: RuleImport | None
    is_unchanged: bool  # since the edition listed before it


def printings(entry: Entry) -> list[Printed]:
    """Oldest first, from the first edition that has it."""
    versions = {one.edition_id: one.version for one in _placed(entry)}
    amendments = _amendments(entry)
    found: list[Printed] = []
    known = list(editions.of(entry.route))
    starts = in_force.starts(known)
    for edition in known:
        version = versions.get(edition.pk)
        causes = [one for one in amendments if one.edition_id == edition.pk]
        if version or found:
            source, content = (version.source, version.content) if version else (None, None)
            found.append(
                Printed(
                    edition,
                    starts.get(edition),
                    content,
                    causes,
                    source if source and source.edition_id == edition.pk else None,
                    is_unchanged=bool(found) and found[-1].content == content,
                )
            )
    return found


@compiled
def _placed(entry: Entry) -> QuerySet[Placement]:
    return Placement.objects.filter(entry=entry).select_related("version__source__file")


@compiled
def _amendments(entry: Entry) -> QuerySet[Amendment]:
    found = Amendment.objects.filter(entry=entry)
    return found.select_related("change__revision__proposal", "outcome")
