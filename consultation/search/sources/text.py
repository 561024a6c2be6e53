"""Putting a passage into words."""

from collections.abc import Iterable
from typing import Any

from consultation.search.models import Passage
from consultation.search.terms import fold
from rulebook.content import Content
from rulebook.models import Route


def passage(
    route: Route,
    title: str,
    lines: Iterable[str],
    *,
    name: str = "",
    labels: Iterable[str] = (),
    unseen: Iterable[str] = (),
    caption: str = "",
    **fields: Any,
) -> Passage:
    """`name` is its own number or place. `unseen` words find it, but are not shown."""
    text = "\n".join(dict.fromkeys(filter(None, lines)))
    return Passage(
        route=route,
        title=title,
        caption=caption,
        text=text,
        name=fold(name),
        labels=fold(*dict.fromkeys([title, name, *labels])),
        words=fold(text, caption, *dict.fromkeys(unseen), route.slug),
        **fields,
    )


def places(contents: Iterable[Content]) -> list[str]:
    return [label for one in contents for label in (one.location, one.line_of_route)]
