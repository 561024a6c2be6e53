"""The response spreadsheet: writing it for an operator, and reading it back."""

from consultation.cases.models import Case, Verdict
from consultation.cases.services import responses
from consultation.cases.services.responses import NewPosition
from consultation.cycles import answers, representations
from consultation.cycles.answers import REASONS, REFERENCE, VALUE, VERDICT
from consultation.publishing.amendments import identity
from proposals.models import Change
from rulebook import notation
from rulebook.content import Content
from tprflow.accounts.models import Organisation
from tprflow.errors import Refused
from tprflow.files.table import Table, write_xlsx


def reference(change: Change) -> str:
    return f"{change.revision.proposal.number}/{change.number}"


def position_for(verdict: str, reasons: str, counter_s: int | None) -> NewPosition:
    """An objection that names a value is a counter-proposal."""
    is_counter = verdict == Verdict.OBJECT and counter_s is not None
    return NewPosition(Verdict.COUNTER if is_counter else verdict, reasons, counter_s)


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


def read(
    route_cycle: Case, table: Table, clock: str | None = None
) -> tuple[dict[int, NewPosition], list[str]]:
    """Read positions by change id, with notes, from a table whose columns are taken."""
    amendments = representations.open_changes(route_cycle)
    changes = {reference(one.change): one.change for one in amendments}
    positions = {}

    def check(answer: answers.Answer) -> None:
        if (change := changes.get(answer.reference)) is None:
            message = f"“{answer.reference[:40]}” is not a change in these Draft Rules."
            raise Refused(message, field=REFERENCE.key)
        if answer.value_s is not None:
            _check_value(change, answer.in_minutes, answer.value_s)
        if answer.verdict != answers.NO_COMMENT:
            verdict = Verdict.OBJECT if answer.verdict == Verdict.COUNTER else answer.verdict
            position = position_for(verdict, answer.reasons, answer.value_s)
            positions[change.pk] = responses.check_position(change, position, "")

    found, notes = answers.read(table, clock, check)
    if not found:
        raise Refused("No row has a response. Write agree or object beside a change.")
    return positions, notes


def _check_value(change: Change, in_minutes: str, seconds: int) -> None:
    if change.planning_s is None:
        raise Refused("Only an objection to a time can name a value.", field=VALUE.key)
    try:
        notation.require_unit(in_minutes, seconds, change.planning_s)
    except Refused as refusal:
        raise Refused(str(refusal), field=VALUE.key) from None


def _line(content: Content | None) -> str:
    return content.in_one_line if content else "No entry"
