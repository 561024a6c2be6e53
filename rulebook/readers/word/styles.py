"""Reading Word's formatting: strike-through, superscript, outline level and numbering."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from docx.oxml.ns import qn

from rulebook.readers.phrases import superscript

Element = Any  # lxml's

_OFF = ("0", "false", "off")
_ROMAN = (("x", 10), ("ix", 9), ("v", 5), ("iv", 4), ("i", 1))
_DEEPEST = 20
_UNPRINTED = (qn("w:strike"), qn("w:dstrike"), qn("w:vanish"))
_ALIGNED, _POSITION = qn("w:vertAlign"), qn("w:position")


def setting(element: Element, *path: str) -> str | None:
    """The value of a property, the empty string if it has none, or None if it is absent."""
    found = None if element is None else element.find("/".join(qn(f"w:{one}") for one in path))
    return None if found is None else str(found.get(qn("w:val"), ""))


class Styles:
    def __init__(self, styles: Element, numbering: Element) -> None:
        self._styles = {one.get(qn("w:styleId")): one for one in styles.iter(qn("w:style"))}
        self._lists = _lists(numbering) if numbering is not None else {}
        self._counts: dict[str, dict[int, int]] = defaultdict(dict)
        self._effects: dict[str | None, dict[str, str]] = {}

    def _chain(self, name: str | None) -> Iterator[Element]:
        for _ in range(_DEEPEST):
            if not name or (style := self._styles.get(name)) is None:
                return
            yield style
            name = setting(style, "basedOn")

    def _of_paragraph(self, paragraph: Element, *path: str) -> str | None:
        owners = (paragraph, *self._chain(setting(paragraph, "pPr", "pStyle")))
        found = (setting(owner, "pPr", *path) for owner in owners)
        return next((value for value in found if value is not None), None)

    def _of_run(self, run: Element, paragraph_style: str | None) -> dict[str, str]:
        names = (paragraph_style, setting(run, "rPr", "rStyle"))
        for name in names:
            if name not in self._effects:
                styles = reversed(list(self._chain(name)))
                self._effects[name] = {k: v for one in styles for k, v in _effects(one).items()}
        return self._effects[names[0]] | self._effects[names[1]] | _effects(run)

    def printed(self, text: str, run: Element, paragraph_style: str | None) -> str:
        """Return a run's text: none if it is struck through or hidden, and as marks if raised."""
        effects = self._of_run(run, paragraph_style)
        if any(effects.get(tag, "off") not in _OFF for tag in _UNPRINTED):
            return ""
        # A position is in half points, and one of a point or less only evens out a line.
        is_raised = effects.get(_ALIGNED) == "superscript" or _whole(effects.get(_POSITION), 0) > 2
        return superscript(text) if is_raised else text

    def is_heading(self, paragraph: Element) -> bool:
        return self._of_paragraph(paragraph, "outlineLvl") not in (None, "9")

    def number(self, paragraph: Element) -> str:
        """Return the number or bullet that Word prints before a paragraph, and count it."""
        list_id = self._of_paragraph(paragraph, "numPr", "numId")
        name, levels = self._lists.get(list_id, ("", {})) if list_id else ("", {})
        depth = _whole(self._of_paragraph(paragraph, "numPr", "ilvl"), 0)
        if depth not in levels:
            return ""
        if setting(levels[depth], "numFmt") == "bullet":
            return "•"
        counts = self._counts[name]
        for at in levels:
            start = _whole(setting(levels[at], "start"), 1)
            if at > depth:
                counts.pop(at, None)
            else:
                counts[at] = counts[at] + (at == depth) if at in counts else start

        def written(found: re.Match[str]) -> str:
            at = int(found[1]) - 1
            return _written(counts.get(at, 1), setting(levels.get(at), "numFmt") or "")

        return re.sub(r"%(\d)", written, setting(levels[depth], "lvlText") or "")


def _effects(owner: Element) -> dict[str, str]:
    properties = owner.find(qn("w:rPr"))
    if properties is None:
        return {}
    found = properties.iterchildren(*_UNPRINTED, _ALIGNED, _POSITION)
    return {one.tag: one.get(qn("w:val"), "") for one in found}


def _lists(numbering: Element) -> dict[str, tuple[str, dict[int, Element]]]:
    """Map each list to the name of its counter, which lists can share, and to its levels."""
    patterns = {
        one.get(qn("w:abstractNumId")): {
            _whole(level.get(qn("w:ilvl")), 0): level for level in one.iter(qn("w:lvl"))
        }
        for one in numbering.iter(qn("w:abstractNum"))
    }
    lists = {}
    for one in numbering.iter(qn("w:num")):
        name, pattern = one.get(qn("w:numId")), setting(one, "abstractNumId")
        restarts = setting(one, "lvlOverride", "startOverride") is not None
        lists[name] = (f"list {name}" if restarts else str(pattern), patterns.get(pattern, {}))
    return lists


def _whole(text: str | None, otherwise: int) -> int:
    return int(text) if text and text.isdecimal() and len(text) < 6 else otherwise


def _written(number: int, form: str) -> str:
    text = "" if form == "none" else str(number)
    if form.endswith("Letter"):
        text = chr(ord("a") + (number - 1) % 26)
    elif form.endswith("Roman"):
        text = ""
        for letters, worth in _ROMAN:
            times, number = divmod(number, worth)
            text += letters * times
    return text.upper() if form.startswith("upper") else text
