"""Picking the Bplan or CIF files out of a download, which may be a zip of many. No Django."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from itertools import islice

from rulebook.network.loads.lines import lines
from tprflow.errors import Refused
from tprflow.files import limits
from tprflow.files.archive import Member

_MOST_FILES = 100
_OPENING_LINES = 50  # enough to get past a file's opening comments


@dataclass(frozen=True)
class Part:
    """One file to load. `first_record` is known only for one of a zip's several files."""

    name: str
    lines: Callable[[], Iterator[str]]
    first_record: str = ""

    @property
    def label(self) -> str:
        """The start of a message about this file, where there are others to tell it from."""
        return f"{self.name}: " if self.first_record else ""

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        try:
            yield
        except Refused as refusal:
            refusal.args = (f"{self.label}{refusal}",)
            raise


def first_records(members: list[Member], record: re.Pattern[str]) -> dict[Member, str]:
    """Give the first record of each member that opens with records of the wanted format."""
    limits.require("The zip file", len(members), "files", _MOST_FILES)
    found = {}
    for member in members:
        if member.name.upper().endswith(".REJ"):  # trains that the publisher rejected
            continue
        # Damage is refused here, so that it is never taken for a file of another format.
        start = member.open().read(2**14)
        try:
            opening = list(islice(lines(BytesIO(start[: len(start) // 4 * 4])), _OPENING_LINES))
        except Refused:
            continue
        if first := next(filter(record.match, opening), None):
            found[member] = first
    return found
