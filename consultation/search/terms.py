"""Turning text into the words that are matched. Only letters and digits reach the database."""

import re
from dataclasses import dataclass
from functools import lru_cache

from rulebook.network import names
from tprflow.errors import Refused

MAX_WORDS = 60
_LONGEST_WORD = 40
_SHORTEST_STEM = 4
_QUOTED_OR_NOT = re.compile(r'["“”]([^"“”]*)["“”]|([^\s"“”]+)')


@dataclass(frozen=True)
class Term:
    """A word or a phrase to find. If it is open, its last word also matches as a prefix."""

    words: tuple[str, ...]
    is_open: bool = False

    def covers(self, word: str) -> bool:
        return word in self.words or (self.is_open and word.startswith(self.words[-1]))


def fold(*texts: str) -> str:
    return " ".join(word for text in texts for piece in text.split() for word in words_in(piece))


@lru_cache(maxsize=20_000)
def words_in(piece: str) -> tuple[str, ...]:
    folded = names.fold(piece.replace("½", " ½"))  # or 3½ would hold the number 31
    return tuple(word[:_LONGEST_WORD] for word in folded.split())


def exactly(text: str) -> Term:
    return Term(tuple(fold(text).split()))


def read(typed: str) -> list[Term]:
    """Split a search into terms. Quoted text is a phrase, and so is a punctuated number."""
    if (length := len(fold(typed).split())) > MAX_WORDS:
        raise Refused(f"Search for at most {MAX_WORDS} words. This has {length:,}.", field="q")
    found = (
        _loosely(piece) if piece else exactly(phrase)
        for phrase, piece in _QUOTED_OR_NOT.findall(typed)
    )
    return [term for term in dict.fromkeys(found) if term.words]


def _loosely(piece: str) -> Term:
    """A word also finds its plural, its singular, and any longer word that it begins."""
    words = words_in(piece)
    if not words or not words[-1].isalpha() or len(words[-1]) < _SHORTEST_STEM:
        return Term(words)
    return Term((*words[:-1], re.sub(r"(?<=...[^s])s$", "", words[-1])), is_open=True)
