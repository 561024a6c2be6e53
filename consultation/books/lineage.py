"""Which editions lead up to an edition."""

from collections.abc import Sequence

from rulebook import editions
from rulebook.models import Edition


def previous(edition: Edition) -> Edition | None:
    """The edition that it was built on; for a baseline, the route's edition before it."""
    return _previous(edition, list(editions.of(edition.route)))


def ancestry(edition: Edition | None) -> list[Edition]:
    """The edition, then the one before it, and so on."""
    known = list(editions.of(edition.route)) if edition else []
    line: list[Edition] = []
    while edition and edition not in line:
        line.append(edition)
        edition = _previous(edition, known)
    return line


def between(old: Edition | None, new: Edition) -> set[Edition]:
    """The editions whose changes are in one of the two and not in the other."""
    return set(ancestry(old)) ^ set(ancestry(new))


def _previous(edition: Edition, known: Sequence[Edition]) -> Edition | None:
    if edition.based_on_id:
        return next(one for one in known if one.pk == edition.based_on_id)
    at = known.index(edition)
    return known[at - 1] if at else None
