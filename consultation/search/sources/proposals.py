"""A proposal: each revision for those who may read it, then what was said in its case."""

from collections.abc import Iterator

from django.urls import reverse

from consultation.search.models import Audience, Kind, Passage, Standing
from consultation.search.sources import cases, wording
from proposals.models import Change, Proposal, Revision

_CHANGES_A_PASSAGE = 100  # PostgreSQL matches phrases only in a text's first 16,000 words
_PROSE = [name for name in Revision.STATEMENT if name not in ("title", "planned_date", "related")]


def passages(proposal: Proposal) -> Iterator[Passage]:
    if proposal.discarded:
        return
    for revision in proposal.revisions.prefetch_related("changes", "evidence__file"):
        yield from _revision(proposal, revision)
    if hasattr(proposal, "case"):
        yield from cases.proceedings(proposal.case)


def _revision(proposal: Proposal, revision: Revision) -> Iterator[Passage]:
    audience, standing = _readers(proposal, revision)
    changes = list(revision.changes.all())
    statement = [getattr(revision, name) for name in _PROSE]
    statement += [f"{one} {one.description}" for one in revision.evidence.all()]
    url = proposal.get_absolute_url()
    if standing == Standing.DRAFT:
        url = reverse("proposals:draft", args=[proposal.pk])
    elif revision.pk != proposal.shared_id:
        url += f"?revision={revision.number}"
    for start in range(0, len(changes) or 1, _CHANGES_A_PASSAGE):
        some = changes[start : start + _CHANGES_A_PASSAGE]
        part = f", from change {some[0].number}" if start else ""
        yield wording.passage(
            proposal.route,
            f"{proposal}: {revision}",
            [*([] if start else statement), *map(_change, some)],
            name=proposal.number,
            labels=wording.places(one.subject for one in some),
            unseen=[*revision.related, *(one.old.in_one_line for one in some if one.old)],
            caption=f"Proposed by {proposal.organisation}, revision {revision.number}{part}",
            kind=Kind.PROPOSAL,
            case=getattr(proposal, "case", None),
            author=proposal.organisation,
            audience=audience,
            standing=standing,
            at=revision.submitted_at or proposal.created_at,
            url=url,
        )


def _readers(proposal: Proposal, revision: Revision) -> tuple[Audience, Standing]:
    """As `Proposal.revisions_for`. A revision is not called superseded by one that is hidden."""
    if revision.submitted_at is None:
        return Audience.AUTHOR, Standing.DRAFT
    is_latest = revision.pk in (proposal.current_id, proposal.shared_id)
    return (
        Audience.EVERYONE if revision.shared_at else Audience.MANAGER,
        Standing.CURRENT if is_latest else Standing.SUPERSEDED,
    )


def _change(change: Change) -> str:
    return f"{change}. {change.subject.in_one_line} {change.reason} {change.departure}".strip()
