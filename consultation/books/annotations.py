"""One edition laid over the one before it, with the words that differ marked. No database."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import takewhile

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from rulebook import layout, redline
from rulebook.content import Content, Kind

Entries = Mapping[int, Content]  # by entry, in the order of the book
Path = Callable[[Content], tuple[str, ...]]  # whatever a heading stands under, then its own words

_NEW, _DELETED = "New", "Deleted"


@dataclass(frozen=True)
class Words:
    """A cell, paragraph or heading. `text` is all that is printed, deleted words included."""

    text: str
    html: SafeString
    is_changed: bool = False


def words(old: str, new: str) -> Words:
    if old.split() == new.split():
        return Words(new, mark_safe(_html(new)))
    pieces = list(_interleaved(old, new))
    html = " ".join(f"<{t}>{_html(text)}</{t}>" if t else _html(text) for t, text in pieces)
    return Words(" ".join(text for _, text in pieces), mark_safe(html), is_changed=True)


class Overlay:
    """An old and a new edition together. An edition compared with itself is the plain book."""

    def __init__(self, old: Entries, new: Entries) -> None:
        self._old, self._new = old, new
        self._paths: dict[Path, list[set[tuple[str, ...]]]] = {}

    def items(self) -> Iterator[layout.Item]:
        """Yield the new book's entries, with each deleted entry where it stood."""
        following: dict[int | None, list[layout.Item]] = defaultdict(list)
        anchor = None
        for entry, content in self._old.items():
            if self._is_kept(entry):
                anchor = entry
            else:
                following[anchor].append(layout.Item(content, entry, _DELETED))
        waiting, last = deque(following[None]), None
        for entry, content in self._new.items():
            is_kept = self._is_kept(entry)
            # An addition goes first if it continues the table above, which would else be split.
            while waiting and (is_kept or _near(last, waiting[0].content) >= _near(last, content)):
                last = waiting[0].content
                yield waiting.popleft()
            yield layout.Item(last := content, entry, "" if is_kept else _NEW)
            waiting += following[entry]
        yield from waiting

    def sides(self, item: layout.Item) -> tuple[Content | None, Content | None]:
        if item.flag:
            return (None, item.content) if item.flag == _NEW else (item.content, None)
        return self._old[item.entry_id or 0], item.content

    def cells(self, item: layout.Item) -> list[Words]:
        blank = ("",) * len(item.content.cells)
        old, new = (side.cells if side else blank for side in self.sides(item))
        return list(map(words, old, new))

    def columns(self, part: layout.Part) -> list[Words]:
        pairs = [self.sides(item) for item in part.items]
        blank = ("",) * len(part.columns)
        old = next((old.columns or blank for old, _ in pairs if old), blank)
        return list(map(words, old, part.columns if any(new for _, new in pairs) else blank))

    def heading(self, item: layout.Item, path: Path) -> Words:
        """A heading is new, deleted or reworded only if the other edition has it nowhere."""
        if path not in self._paths:
            self._paths[path] = [set(map(path, side.values())) for side in (self._old, self._new)]
        in_old, in_new = self._paths[path]
        here, (was, _) = path(item.content), self.sides(item)
        if here not in in_new:
            return words(here[-1], "")
        if here in in_old:
            return words(here[-1], here[-1])
        return words(path(was)[-1] if was and path(was) not in in_new else "", here[-1])

    def _is_kept(self, entry: int) -> bool:
        """An entry that changed shape cannot be marked cell by cell, so it is printed twice."""
        old, new = self._old.get(entry), self._new.get(entry)
        if old is None or new is None:
            return False
        same_form = old.kind.is_row == new.kind.is_row and len(old.cells) == len(new.cells)
        return same_form and (bool(new.columns) or not old.columns)


def _near(one: Content | None, other: Content) -> int:
    """How many levels of heading two entries share."""
    if one is None:
        return 0
    levels = zip(*((*side.place, side.table, side.columns) for side in (one, other)), strict=True)
    return len(list(takewhile(lambda pair: pair[0] == pair[1], levels)))


def _interleaved(old: str, new: str) -> Iterator[tuple[str, str]]:
    """Yield runs of words, each with its HTML tag. A deletion comes before its replacement."""
    compared = redline.compare(Content(Kind.TEXT, (old,)), Content(Kind.TEXT, (new,)))
    before, after = deque(compared.old[0]), deque(compared.new[0])
    while before or after:
        if before and before[0][1]:
            yield "del", before.popleft()[0].rstrip(" ")
        elif after[0][1]:
            yield "ins", after.popleft()[0].rstrip(" ")
        else:
            before.popleft()
            yield "", after.popleft()[0].rstrip(" ")


def _html(text: str) -> str:
    return escape(text).replace("\n", "<br>")
