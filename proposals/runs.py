"""Changes from a calculation along a route: many running times, or many dwells."""

from collections.abc import Sequence
from dataclasses import replace

from django.db import transaction

from proposals import blank_entries, calculations, changes, drafts, observed_times
from proposals.calculations import Record
from proposals.changes import Working
from proposals.methodology.result import Result
from proposals.models import Action, Change, Observations, Proposal, Revision
from rulebook import editions
from rulebook.content import Content, Kind
from rulebook.models import Edition, EntryVersion
from rulebook.network import matches, names, places
from rulebook.network.models import Srt
from rulebook.notation import half_minutes, in_words
from rulebook.srt import SrtKey
from tprflow.accounts.models import User
from tprflow.errors import Refused

_NEW_RULE = "add a rule"


@transaction.atomic
def propose(
    actor: User,
    edition: Edition,
    draft: Revision | None,
    made: Sequence[Change],
    title: str,
    observations: Observations | None,
) -> Proposal:
    """Add the changes to a draft, and attach any observed times that they were calculated from."""
    proposal = drafts.put(actor, edition, draft, made, title)
    if observations:
        observed_times.attach(actor, proposal, observations)
    return proposal


def to_srt(
    key: SrtKey, working: Working, *, known: Srt | None, current_s: int | None, reason: str = ""
) -> Change | None:
    """Amend the running time, or add it if it has no value. Return None if nothing would change."""
    held = known.seconds if known and known.seconds is not None else current_s
    planning_s = working.calculated_s if working.planning_s is None else working.planning_s
    if held == planning_s and current_s in (None, held):
        return None
    action = Action.ADD if held is None else Action.AMEND
    return changes.to_srt(key, action, working, known=known, current_s=current_s, reason=reason)


def raised(result: Result) -> list[Record]:
    """The stations whose dwell goes up."""
    stations = zip(result.values, calculations.records(result), strict=True)
    return [record for value, record in stations if "raised" in value.marks]


class DwellRules:
    """A book's dwell rules, by names that a person can type."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._rules: dict[str, EntryVersion] = {}
        self._at: dict[str, list[str]] = {}
        printed = (
            editions.versions_in(edition).exclude(location="").values_list("location", flat=True)
        )
        self._locations = {names.fold(one): one for one in printed}
        matched = matches.confirmed(edition.route, self._locations.values())
        self._by_tiploc = {code: one for one, codes in matched.items() for code in codes}
        for rule in editions.versions_in(edition).filter(kind=Kind.DWELL):
            place = rule.content.place_name
            name = " ".join(f"{place}: {', '.join(filter(None, rule.cells))}".split())
            name += f" (entry {rule.entry_id})" * (name in self._rules)
            self._rules[name] = rule
            self._at.setdefault(place.casefold(), []).append(name)

    @property
    def names(self) -> list[str]:
        return [*self._rules, *(f"{place}: {_NEW_RULE}" for place in self._locations.values())]

    def location(self, station: str) -> str | None:
        """The book's name for a station that is given by name or by TIPLOC."""
        found = self._by_tiploc.get(station.upper()) or self._locations.get(names.fold(station))
        return found or self._locations.get(names.fold(places.names_of([station])[station]))

    def suggest(self, station: str) -> str:
        location = self.location(station) or station
        here = self._at.get(location.casefold(), [])
        return here[0] if len(here) == 1 else location

    def current_s(self, station: str) -> int | None:
        """Its dwell, if the book has exactly one for it."""
        rule = self._rules.get(self.suggest(station))
        return rule.seconds if rule else None

    def change(self, typed: str, record: Record, applies_to: str) -> Change:
        """Amend the rule of that name, or add one at the location of that name."""
        working = calculations.working(record)
        if rule := self._rules.get(typed):
            if rule.seconds != record["current_s"] and rule.seconds is not None:
                raise Refused(
                    f"The book has {half_minutes(rule.seconds)} for {rule.content.place_name}, but "
                    f"the calculation started from {in_words(record['current_s'])}. "
                    "Go back and correct its current dwell."
                )
            column = changes.value_column(rule.content)
            if column is None:
                raise Refused("This rule has no time to amend. Add a rule beside it instead.")
            return changes.to_entry(rule.content, working, base=rule, column=column)
        if here := self._at.get((self.location(typed) or typed).casefold()):
            choices = "”, “".join([*here, f"{typed}: {_NEW_RULE}"])
            raise Refused(f"{typed} has dwell rules already. Choose from “{choices}”.")
        location = self.location(typed) or typed.removesuffix(f": {_NEW_RULE}")
        if location == typed and not self.location(typed):
            raise Refused(
                f"The book has no location called {typed}. Type part of its name to find it, or "
                f"write “{typed}: {_NEW_RULE}” to make a new one."
            )
        shape = self._placed(Kind.DWELL, location)
        return changes.to_entry(shape, working, cells=(applies_to, ""), column=1)

    def dependency(self, location: str, result: Result) -> Change:
        """The paragraph that says which SRTs the dwells rely on (1.8.13)."""
        if not all(result.inputs.get("srt_names") or [None]):
            raise Refused("The book must name the SRTs. Go back and name each link.")
        record = calculations.whole_record(result) | {"offset_srts": result.extra["offset_srts"]}
        shape = self._placed(Kind.TEXT, location)
        return changes.to_entry(shape, Working(calculation=record), cells=result.notes)

    def _placed(self, kind: Kind, location: str) -> Content:
        shape = replace(
            blank_entries.standard(kind), table=blank_entries.standard(Kind.DWELL).table
        )
        return blank_entries.placed(
            shape,
            self._edition,
            section=shape.section,
            line="",
            location=location,
            table=shape.table,
        )
