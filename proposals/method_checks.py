"""Checks from the national method that compare a change with other changes, or with the book.

Each yields a change and what is wrong with it, as the end of a sentence.
"""

import re
from collections.abc import Iterator, Sequence

from proposals import cautions, locations, times
from proposals.methodology import limits
from proposals.methodology.drawings import DRIFT_BAND
from proposals.models import Change
from rulebook import editions
from rulebook.content import Content, Kind
from rulebook.models import Edition
from rulebook.network import names
from rulebook.notation import half_minutes
from rulebook.readers.values import value_columns

Fault = tuple[Change, str]

_OTHER_WORDS_FOR_RESTRICTIVE = re.compile(r"restricted aspect|cautionary|\byellows?\b", re.I)


def missing_allowance(change: Change) -> str:
    """Complain if a rule becomes a restrictive-aspect rule and gives no allowance."""
    new, old = change.new, change.old
    if not (new and cautions.is_restrictive(new)) or _may_give_allowance(new):
        return ""
    if old and cautions.is_restrictive(old) and not _may_give_allowance(old):
        return ""
    return "a restrictive-aspect rule must carry its allowance (1.2.10). Enter the allowance."


def _may_give_allowance(rule: Content) -> bool:
    return bool(rule.marks or re.search(r"\{.+\}|allowance", rule.in_one_line, re.I))


def restrictive_doubts(change: Change, after: Sequence[Content]) -> Iterator[Fault]:
    """Check a rule against `after`, which is all that would be printed at its place."""
    new = change.new
    if not new or new.kind not in (Kind.HEADWAY, Kind.JUNCTION_MARGIN):
        return
    plain = [one for one in after if one.kind is new.kind and not cautions.is_restrictive(one)]
    if cautions.is_restrictive(new):
        if plain and _applies_to(new) not in map(_applies_to, plain):
            message = (
                "no other rule here names the same moves. Check that one covers them on the least "
                "restrictive aspect (1.2.10)."
            )
            yield change, message
    elif found := _OTHER_WORDS_FOR_RESTRICTIVE.search(new.in_one_line):
        message = (
            f"it mentions “{found[0]}”. If it is a restrictive-aspect rule, enter its allowance, "
            "so that it is marked as one (1.2.11)."
        )
        yield change, message


def _applies_to(rule: Content) -> list[str]:
    """The movements or timing points that it is for."""
    first_value = min(value_columns(rule.columns, len(rule.cells)), default=1)
    return [names.fold(limits.split_restrictive(cell)[0]) for cell in rule.cells[:first_value]]


class Reoccupations:
    """A platform reoccupation should never exceed the applicable headway (Appendix H)."""

    def __init__(self, edition: Edition | None, changes: Sequence[Change]) -> None:
        kinds = (Kind.HEADWAY, Kind.PLATFORM_REOCCUPATION)
        self._changes = [
            (change, change.new)
            for change in changes
            if change.new and change.new.kind in kinds and times.changed(change.old, change.new)
        ]
        touched = {change.target for change in changes}
        printed = editions.versions_in(edition).filter(kind__in=kinds) if self._changes else []
        self._unchanged = [one.content for one in printed if one.entry_id not in touched]
        after = [*self._unchanged, *(change.new for change in changes if change.new)]
        self._headways = [one for one in after if one.kind is Kind.HEADWAY and times.printed(one)]

    def excesses(self) -> Iterator[Fault]:
        for change, new in self._changes:
            if new.kind is Kind.PLATFORM_REOCCUPATION:
                compared = [(new, self._headway_for(change, new))]
            else:
                rules = (one for one in self._unchanged if one.kind is Kind.PLATFORM_REOCCUPATION)
                shortest = min(times.printed(new))
                compared = [(one, shortest) for one in rules if new in self._applying(one)]
            for rule, headway_s in compared:
                longest = max(times.printed(rule), default=0)
                if headway_s and longest > headway_s:
                    message = (
                        f"the platform reoccupation at {rule.place_name}, {half_minutes(longest)} "
                        f"min, is more than the headway of {half_minutes(headway_s)} min. It "
                        "should never be (Appendix H)."
                    )
                    yield change, message

    def unchecked(self) -> Iterator[Fault]:
        for change, new in self._changes:
            if new.kind is Kind.PLATFORM_REOCCUPATION and not self._headway_for(change, new):
                message = (
                    "it could not be checked against the headway (Appendix H), because none in "
                    f"the book names {new.place_name}. Give the headway under “Work it out”."
                )
                yield change, message

    def _headway_for(self, change: Change, rule: Content) -> int | None:
        """Return the headway given to the calculator, or else the book's shortest."""
        given = ((change.calculation or {}).get("inputs") or {}).get("headway_s")
        in_the_book = (min(times.printed(one)) for one in self._applying(rule))
        return given or min(in_the_book, default=None)

    def _applying(self, rule: Content) -> list[Content]:
        """The headways that name its location, or else its line's standard headway."""
        location = names.fold(rule.location)
        on_its_line = [
            one for one in self._headways if rule.line_of_route in ("", one.line_of_route)
        ]
        naming = [
            one for one in on_its_line if location in map(names.fold, locations.names_in(one))
        ]
        if naming or not rule.line_of_route:
            return naming
        return [one for one in on_its_line if one.cells[0].lower().startswith("standard")]


def drift(changes: Sequence[Change]) -> Iterator[Fault]:
    """Along a run of SRTs, the rounding should add up to no more than 15 s (Appendix H).

    A link continues the run of an earlier change that ends where, and as, it starts.
    """
    runs: dict[tuple[str, ...], tuple[str, int]] = {}
    for change in changes:
        key, planning, technical = change.key, change.planning_s, change.technical_s
        if key is None or planning is None or technical is None:
            continue
        train = (key.line, key.timing_load)
        start, before = runs.get((*train, key.origin, key.starts), (key.origin, 0))
        if start == key.destination:  # the journey back is a run of its own
            start, before = key.origin, 0
        total = before + planning - technical
        runs[*train, key.destination, key.ends] = (start, total)
        if abs(total) > DRIFT_BAND >= abs(before):
            message = (
                f"the rounding from {start} to {key.destination} adds up to {total:+} s. It should "
                f"usually stay within {DRIFT_BAND} s either way (Appendix H)."
            )
            yield change, message
