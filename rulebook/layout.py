"""Entries grouped as a book prints them: place, block, then table or paragraph. No Django."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from rulebook.content import Content, Kind

_OPENING = 90  # characters


@dataclass(frozen=True)
class Item:
    content: Content
    entry_id: int | None = None
    flag: str = ""  # a word printed beside it, such as "Changed"

    @cached_property
    def opening(self) -> str:
        """The entry's first words, which tell its links apart from those of other entries."""
        text = " ".join(self.content.cells)
        return text if len(text) <= _OPENING else f"{text[: _OPENING - 1]}…"


@dataclass(frozen=True)
class Part:
    """A run of rows under the same headings, or of paragraphs and footnotes."""

    is_table: bool
    columns: tuple[str, ...]
    items: list[Item]


@dataclass(frozen=True)
class Block:
    title: str
    parts: list[Part]


@dataclass(frozen=True)
class Place:
    """What is printed under one location. `section` and `line` are set only where they start."""

    section: str
    line: str
    location: str
    blocks: list[Block]
    first: Item  # there is always one, even where only the heading is printed


def arrange(items: Iterable[Item]) -> list[Place]:
    places = []
    last: tuple[str | None, ...] = (None, None)
    for key, group in groupby(items, key=lambda item: _headings(item.content)):
        here = list(group)
        first = here[0].content
        section = f"{first.section} {first.section_title}".strip() if key[0] != last[0] else ""
        line = key[1] if key[:2] != last[:2] else ""
        printed = here[1:] if _is_bare_heading(first) else here
        blocks = [
            _block(title, list(block))
            for title, block in groupby(printed, key=lambda item: item.content.table)
        ]
        places.append(Place(section, line, first.location, blocks, here[0]))
        last = key
    return places


def _headings(content: Content) -> tuple[str, str, str]:
    """One line of route can be headed twice, with another name for each direction."""
    return content.section, f"{content.line_of_route} {content.line_name}".strip(), content.location


def _is_bare_heading(content: Content) -> bool:
    """A heading with nothing under it is kept as an entry, and printed once, as the heading."""
    headings = (
        f"{content.section} {content.section_title}".strip(),
        f"{content.line_of_route} {content.line_name}".strip(),
        content.location,
    )
    return content.kind is Kind.TEXT and content.cells[0] in headings


def _block(title: str, items: list[Item]) -> Block:
    names_itself = items[0].content.cells[0] == title
    return Block("" if names_itself else title, _parts(items))


def _parts(items: Iterable[Item]) -> list[Part]:
    def shape(item: Item) -> tuple[bool, tuple[str, ...], int]:
        content = item.content
        return (
            (True, content.columns, len(content.cells)) if content.kind.is_row else (False, (), 0)
        )

    return [Part(key[0], key[1], list(run)) for key, run in groupby(items, key=shape)]
