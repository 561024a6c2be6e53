"""Queuing an import's doubtful entries for review, and repeating earlier corrections."""

from collections import defaultdict
from collections.abc import Sequence

from rulebook.content import Content
from rulebook.models import Edition, EntryVersion
from rulebook.readers.book import Book, Doubt
from rulebook.review.models import Review


def keep_doubts(book: Book, made: Sequence[EntryVersion], file_name: str) -> None:
    """Open a review for each new version that the reader was unsure of."""
    # Pages added to a book gain its headings, so a version is found by less than its content.
    doubted = defaultdict(list)
    for doubt in book.doubts:
        doubted[book.entries[doubt.index].cells].append(doubt)
    reviews = []
    for version in made:
        content = version.content
        for doubt in doubted.get(content.cells, ()):
            read = zip(book.entries[doubt.index].place, content.place, strict=True)
            if all(whole.startswith(part) for part, whole in read):
                where = f"{file_name}, {book.unit} {doubt.line:,}" if doubt.line else file_name
                lines = _lines(doubt)
                reviews.append(
                    Review(version=version, reason=doubt.reason, where=where, lines=lines)
                )
                doubted[content.cells].remove(doubt)
                break
    Review.objects.bulk_create(reviews)


def _lines(doubt: Doubt) -> list[tuple[str, bool]]:
    parts = ((doubt.above, False), (doubt.source, True), (doubt.below, False))
    return [(line, is_own) for lines, is_own in parts for line in lines]


def corrected(entries: Sequence[Content], edition: Edition | None) -> list[Content]:
    """Repeat the corrections made to an edition wherever these entries are misread the same way."""
    if edition is None:
        return list(entries)
    reviews = Review.objects.filter(
        state=Review.State.CORRECTED, version__placements__edition=edition
    )
    known = defaultdict(list)
    right: list[Content] = []
    for review in reviews.select_related("version").order_by("version__placements__position"):
        if misread := [Content.from_dict(one) for one in review.as_read]:
            right = []
            known[misread[0]].append((misread, right))
        right.append(review.version.content)
    found, at = [], 0
    while at < len(entries):
        fixes = known.get(entries[at], [])
        fix = next((one for one in fixes if one[0] == entries[at : at + len(one[0])]), None)
        if fix:
            fixes.remove(fix)
        found += fix[1] if fix else [entries[at]]
        at += len(fix[0]) if fix else 1
    return found
