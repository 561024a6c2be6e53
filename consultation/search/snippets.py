"""The part of a passage that shows why it was found."""

from collections.abc import Sequence

from consultation.search.terms import Term, words_in

_LENGTH = 36  # words
_LEAD = 8

Snippet = list[tuple[str, bool]]


def cut(text: str, wanted: Sequence[Term]) -> Snippet:
    """Each word, and whether it was asked for."""
    lines = [line for line in text.splitlines() if line.strip()]
    best = max(range(len(lines)), key=lambda at: _coverage(lines[at], wanted), default=0)
    pieces = " · ".join(lines[best:]).split()
    first = next((at for at, piece in enumerate(pieces) if _is_hit(piece, wanted)), 0)
    begin = max(0, min(first - _LEAD, len(pieces) - _LENGTH))
    shown = [(piece, _is_hit(piece, wanted)) for piece in pieces[begin : begin + _LENGTH]]
    more = [("…", False)]
    return more * (begin + best > 0) + shown + more * (begin + _LENGTH < len(pieces))


def _coverage(line: str, wanted: Sequence[Term]) -> int:
    words = {word for piece in line.split() for word in words_in(piece)}
    return sum(any(map(term.covers, words)) for term in wanted)


def _is_hit(piece: str, wanted: Sequence[Term]) -> bool:
    return any(term.covers(word) for word in words_in(piece) for term in wanted)
