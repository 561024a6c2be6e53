"""The description of a calculator: the inputs that it asks for, and its function."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from proposals.methodology.inputs import Given, Input
from proposals.methodology.result import Result, Working
from proposals.methodology.validation import Check, validate
from rulebook.content import Kind


@dataclass(frozen=True)
class Calculator:
    """`kind` is None for SRTs, which sit outside the book, and where `proposes` is false."""

    slug: str
    title: str
    purpose: str
    clause: str
    kind: Kind | None
    inputs: tuple[Input, ...]
    work: Callable[[Given], Working]
    check: Check | None = None
    proposes: bool = True

    @property
    def tables(self) -> dict[str, list[Input]]:
        """The list inputs, as columns under the title of their table."""
        found: dict[str, list[Input]] = {}
        for asked in self.inputs:
            if asked.is_list:
                found.setdefault(asked.table, []).append(asked)
        return found

    def run(self, raw: object, *, drop_unused: bool = False) -> Result:
        """The result, or `BadInput` with every fault.

        A form sends all its fields whatever is chosen, so it passes `drop_unused`.
        """
        given = validate(self.inputs, raw, self.check, drop_unused=drop_unused)
        working = self.work(given)
        return Result(
            **vars(working),
            slug=self.slug,
            kind=None if working.are_srts else self.kind,
            inputs={key: value for key, value in given.items() if value is not None},
        )

    def as_dict(self) -> dict[str, Any]:
        plain = ("slug", "title", "purpose", "clause", "kind", "proposes")
        described = {name: getattr(self, name) for name in plain}
        return {**described, "inputs": [asked.as_dict() for asked in self.inputs]}
