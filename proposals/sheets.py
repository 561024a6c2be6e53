"""Changes from a sheet of running times, checked against the register and the draft."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from django.db import transaction

from proposals import calculations, changes, drafts, runs
from proposals.calculations import Record
from proposals.methodology import bulk
from proposals.methodology.bulk import SrtRow
from proposals.methodology.calculators import calculate
from proposals.models import Action, Change, Proposal, Revision
from rulebook.models import Edition
from rulebook.network import places, register, timing_loads
from rulebook.network.models import Srt
from rulebook.srt import SrtKey
from tprflow.accounts.models import User
from tprflow.audit.log import digest
from tprflow.errors import Refused, Stale
from tprflow.files.models import StoredFile
from tprflow.files.table import Table


@dataclass
class Preview:
    """Each row of a sheet with its change, which is None if the row would change nothing."""

    rows: list[tuple[SrtRow, Change | None]] = field(default_factory=list)
    notes: Sequence[str] = ()

    @property
    def changes(self) -> list[Change]:
        return [change for _, change in self.rows if change]

    @property
    def fingerprint(self) -> str:
        return digest([drafts.fingerprint(change) for change in self.changes])


def read(table: Table, *, method: str, clock: str | None, draft: Revision | None) -> Preview:
    """Build the preview of a sheet. This raises the same errors as `bulk.read_srts`."""
    if len(table.rows) > drafts.MAX_CHANGES:
        raise Refused(
            f"This has {len(table.rows):,} rows, and a proposal holds at most "
            f"{drafts.MAX_CHANGES:,} changes. Split it."
        )
    preview = Preview()
    present = dict(draft.changes.values_list("touches", "number")) if draft else {}

    def build(rows: Sequence[SrtRow]) -> Iterator[tuple[int, str, str]]:
        named, faults = _with_bplan_names(rows)
        yield from faults
        known, records = register.latest(map(_key, named)), _records(rows, method)
        for row in named:
            key = _key(row)
            if number := present.get(str(key)):
                yield row.row, "from", f"Change {number} of the draft already covers this SRT."
            try:
                preview.rows.append((row, _change(row, records.get(row.row), known.get(key))))
            except Refused as refusal:
                yield row.row, refusal.field or "from", str(refusal)

    preview.notes = bulk.read_srts(table, method=method, clock=clock, check=build).notes
    if not preview.changes:
        raise Refused("Every row has that value already, so nothing would change.")
    return preview


@transaction.atomic
def propose(
    actor: User,
    edition: Edition,
    draft: Revision | None,
    preview: Preview,
    *,
    seen: str,
    evidence: StoredFile | None,
) -> Proposal:
    """`seen` is the fingerprint of the preview that the person checked."""
    if seen != preview.fingerprint:
        raise Stale("The rows or the register have changed. Check this preview, then add them.")
    proposal = drafts.put(actor, edition, draft, preview.changes, "Sectional running times")
    if evidence:
        drafts.attach(actor, proposal, [evidence], "The running times")
    return proposal


def _with_bplan_names(rows: Sequence[SrtRow]) -> tuple[list[SrtRow], list[tuple[int, str, str]]]:
    """Put TIPLOCs and Bplan's timing loads in the rows. An unknown name makes a fault."""
    found = places.resolve_all({name for row in rows for name in (row.from_place, row.to_place)})
    loads = {text: _load(text) for text in {row.timing_load for row in rows}}
    named, faults = [], []
    for row in rows:
        cells = {
            "from": found[row.from_place],
            "to": found[row.to_place],
            "timing_load": loads[row.timing_load],
        }
        if unknown := [
            (row.row, key, str(one)) for key, one in cells.items() if isinstance(one, Refused)
        ]:
            faults += unknown
        else:
            origin, destination, load = map(str, cells.values())
            named.append(replace(row, from_place=origin, to_place=destination, timing_load=load))
    return named, faults


def _load(text: str) -> str | Refused:
    try:
        return timing_loads.resolve(text, allow_new=True)
    except Refused as refusal:
        return refusal


def _key(row: SrtRow) -> SrtKey:
    return SrtKey(row.from_place, row.to_place, row.line, row.timing_load, row.start, row.end)


def _records(rows: Sequence[SrtRow], method: str) -> dict[int, Record]:
    """The working for each row, by its number in the sheet."""
    together: dict[int | None, list[SrtRow]] = {}
    for row in rows:
        if row.technical_s is not None:
            together.setdefault(row.row if method == "nearest" else row.run, []).append(row)
    found = {}
    for run in together.values():
        inputs = {
            "names": [f"{row.from_place} to {row.to_place}" for row in run],
            "technical_s": [row.technical_s for row in run],
            "method": method,
        }
        records = calculations.records(calculate("srt", inputs))
        found.update({row.row: record for row, record in zip(run, records, strict=True)})
    return found


def _change(row: SrtRow, record: Record | None, known: Srt | None) -> Change | None:
    key, reason = _key(row), "" if row.departs else row.reason
    working = changes.Working()
    if record:
        working = calculations.working(record, row.planning_s, row.reason if row.departs else "")
    is_held = row.current_s is not None or (known and known.seconds is not None)
    if not row.action or (row.action == Action.AMEND and is_held):
        return runs.to_srt(key, working, known=known, current_s=row.current_s, reason=reason)
    return changes.to_srt(
        key, row.action, working, known=known, current_s=row.current_s, reason=reason
    )
