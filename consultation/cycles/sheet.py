"""The response spreadsheet: writing it for an operator, and reading it back."""

import re

from consultation.cases.models import Case, Verdict
from consultation.cases.services import responses
from consultation.cases.services.responses import Stance
from consultation.cycles import representations
from consultation.publishing.amendments import identity
from proposals.models import Change
from rulebook import notation
from rulebook.content import Content
from tprflow.accounts.models import Organisation
from tprflow.errors import Refused
from tprflow.files import limits
from tprflow.files.table import Ambiguous, Durations, Heading, Row, Table, read_table, write_xlsx

REFERENCE = Heading("reference", "Reference", ("Ref",), required=True)
VERDICT = Heading("response", "Response (agree or object)", ("Response",), required=True)
VALUE = Heading("value", "Value proposed instead (minutes)", ("Value proposed instead",))
REASONS = Heading("reasons", "Your reasons", ("Reasons",))
_VERDICTS = {
    "agree": Verdict.AGREE,
    "agreed": Verdict.AGREE,
    "agrees": Verdict.AGREE,
    "object": Verdict.OBJECT,
    "objects": Verdict.OBJECT,
    "objection": Verdict.OBJECT,
    "disagree": Verdict.OBJECT,
}
_NO_COMMENT = {"no comment", "no comments", "none", "n/a", "-"}
# No planning value is this long, so a spreadsheet's 03:30:00 can only have been typed as 3:30.
_LONGEST_S = 3600


class BadSheet(Refused):
    def __init__(self, faults: list[str]) -> None:
        super().__init__(" ".join(faults))
        self.faults = faults


def reference(change: Change) -> str:
    return f"{change.revision.proposal.number}/{change.number}"


def stance_for(verdict: str, reasons: str, counter_s: int | None) -> Stance:
    """An objection that names a value is a counter-proposal."""
    is_counter = verdict == Verdict.OBJECT and counter_s is not None
    return Stance(Verdict.COUNTER if is_counter else verdict, reasons, counter_s)


def write(route_cycle: Case, organisation: Organisation) -> bytes:
    """Write a row for each change, filled in with whatever the operator has said so far."""
    held, rows = representations.positions_of(route_cycle, organisation), []
    for one in representations.open_changes(route_cycle):
        change, said = one.change, held.get(identity(one.change))
        verdict = "" if said is None else "Object" if said.is_objection else "Agree"
        value = ""
        if said and said.counter_s is not None:
            value = notation.minutes_to_type(said.counter_s, change.planning_s or 0)
        described = [change.subject.place_name, _line(one.old), _line(one.new)]
        why = change.reason or change.revision.reason
        rows.append(
            [reference(change), *described, why, verdict, value, said.reasons if said else ""]
        )
    header = [REFERENCE.label, "Location", "Old rule", "New rule", "Why it is proposed"]
    return write_xlsx([*header, VERDICT.label, VALUE.label, REASONS.label], rows, sheet="Response")


def read(route_cycle: Case, data: bytes) -> dict[int, Stance]:
    """Read stances by change id. Every fault is reported at once, by row and column."""
    table = read_table(data, (REFERENCE, VERDICT, VALUE, REASONS))
    limits.require("The sheet", len(table.rows), "rows", limits.RESPONSE_ROWS)
    if missing := [one.label for one in (REFERENCE, VERDICT) if not table.find(one)]:
        raise BadSheet([f"There is no column headed “{label}”." for label in missing])
    amendments = representations.open_changes(route_cycle)
    changes = {reference(one.change): one.change for one in amendments}
    stances: dict[int, Stance | None] = {}
    faults = []
    for row in table.rows:
        try:
            if answered := _read_row(table, row, changes):
                if answered[0] in stances:
                    raise Refused("this change is answered in an earlier row.", field=REFERENCE.key)
                stances[answered[0]] = answered[1]
        except Refused as refusal:
            faults.append(f"Row {row.number}{_column(table, refusal.field)}: {refusal}")
    if faults or not stances:
        raise BadSheet(faults or ["No row has a response. Write agree or object beside a change."])
    return {pk: stance for pk, stance in stances.items() if stance}


def _read_row(
    table: Table, row: Row, changes: dict[str, Change]
) -> tuple[int, Stance | None] | None:
    """Return the change's id and the stance on it, which is None for "No comment"."""
    name, word, value, reasons = (
        _cell(table, row, one) for one in (REFERENCE, VERDICT, VALUE, REASONS)
    )
    if not (word or value or reasons):
        return None
    if row.overflows:
        raise Refused("it has more cells than there are headings. Is a comma unquoted?")
    if (change := changes.get(re.sub(r"\s", "", name).upper())) is None:
        raise Refused(f"“{name[:40]}” is not a change in these Draft Rules.", field=REFERENCE.key)
    plain = " ".join(word.casefold().strip(" .").split())
    if (verdict := _VERDICTS.get(plain)) is None and plain not in _NO_COMMENT:
        raise Refused(f"write agree, object or no comment, not “{word[:40]}”.", field=VERDICT.key)
    if value and (verdict != Verdict.OBJECT or change.planning_s is None):
        raise Refused("only an objection to a time can name a value.", field=VALUE.key)
    if verdict is None:
        return change.pk, None
    stance = stance_for(
        verdict, reasons, _seconds(value, change.planning_s or 0) if value else None
    )
    return change.pk, responses.check_stance(change, stance, "")


def _seconds(cell: str, proposed_s: int) -> int:
    try:
        seconds = Durations(
            [cell], lambda text: notation.parse_value(text).seconds, under=_LONGEST_S
        ).read(cell)
        notation.require_unit(cell, seconds, proposed_s)
    except Refused as refusal:
        advice = " Write it like 2½." if isinstance(refusal, Ambiguous) else ""
        raise Refused(f"{refusal}{advice}", field=VALUE.key) from None
    return seconds


def _cell(table: Table, row: Row, heading: Heading) -> str:
    return next((row.cells[column.index] for column in table.find(heading)), "")


def _column(table: Table, field: str | None) -> str:
    by_field = {one.key: one for one in (REFERENCE, VERDICT, VALUE, REASONS)} | {"counter_s": VALUE}
    columns = table.find(by_field[field]) if field in by_field else []
    return f", column {columns[0].letter}" if columns else ""


def _line(content: Content | None) -> str:
    return content.in_one_line if content else "No entry"
