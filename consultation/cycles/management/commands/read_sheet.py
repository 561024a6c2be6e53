import json
from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from consultation.cycles import answers
from proposals.methodology import bulk, observed
from tprflow.commands import ProductCommand
from tprflow.console.lists import operators, people
from tprflow.errors import Refused
from tprflow.files import limits
from tprflow.files.table import (
    CLOCKS,
    Ambiguous,
    Heading,
    Table,
    match_columns,
    read_table,
    take_columns,
)

# The rows, and the notes on how they were read.
Reading = tuple[list[dict[str, Any]], Sequence[str]]


def _srts(table: Table, clock: str | None) -> Reading:
    sheet = bulk.read_srts(table, clock=clock, needs_reasons=False)
    keys = (
        *("line", "timing_load", "start", "end", "technical_s", "planning_s", "current_s"),
        *("action", "reason"),
    )
    rows = [
        {"from": row.from_place, "to": row.to_place} | {key: getattr(row, key) for key in keys}
        for row in sheet.rows
    ]
    return rows, sheet.notes


def _responses(table: Table, clock: str | None) -> Reading:
    found, notes = answers.read(table, clock, answers.require_likely)
    keys = ("reference", "response", "value_s", "reasons")
    cells = ((one.reference, one.verdict, one.value_s, one.reasons) for one in found)
    return [dict(zip(keys, row, strict=True)) for row in cells], notes


def _operators(table: Table, clock: str | None) -> Reading:
    found = operators.as_written(table)
    keys = ("name", "kind", "code", "mailbox")
    return [{key: getattr(one, key) for key in keys} for one in found.listed], found.notes


def _people(table: Table, clock: str | None) -> Reading:
    found = people.as_written(table)
    return [asdict(one) for one in found.listed], found.notes


def _observed(table: Table, clock: str | None) -> Reading:
    summary = observed.summarise(table, table.letters, clock=clock)
    rows = [
        {
            "from": one["place"],
            "to": one["to"] or None,
            "type": one["type"] or None,
            "count": one["size"],
            "mean_s": one["mean_s"],
        }
        for one in (*summary["dwells"], *summary["links"])
    ]
    excluded = [
        f"{observed.REASONS[reason]}: {count:,} left out."
        for reason, count in summary["excluded"].items()
    ]
    return rows, [*summary["warnings"], *excluded]


KINDS: dict[str, tuple[Sequence[Heading], Callable[[Table, str | None], Reading]]] = {
    "srts": (bulk.HEADINGS, _srts),
    "responses": (answers.HEADINGS, _responses),
    "operators": (operators.HEADINGS, _operators),
    "people": (people.HEADINGS, _people),
    "observed": (observed.ROLES, _observed),
}


class Command(ProductCommand):
    help = "Show what a spreadsheet would be read as. It needs no database and saves nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", metavar="KIND", help=f"one of {', '.join(KINDS)}")
        parser.add_argument("file", metavar="FILE", type=Path, help="CSV, TSV, XLSX, XLS or ODS")
        parser.add_argument("--json", action="store_true", dest="as_json", help="print JSON")
        parser.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook to read")
        parser.add_argument(
            "--column",
            metavar="LETTER=NAME",
            action="append",
            help="what a column holds, such as G=planning; G= leaves it unused",
        )
        parser.add_argument("--clock", choices=CLOCKS, help="how a time like 00:45:00 was meant")
        parser.add_argument(
            "--hidden-too", action="store_true", help="read hidden and struck-through rows too"
        )

    def handle(self, *, kind: str, file: Path, as_json: bool, **options: Any) -> None:
        if kind not in KINDS:
            raise Refused(f"“{kind}” is not a kind of sheet. Choose from: {', '.join(KINDS)}.")
        headings, read = KINDS[kind]
        suggest = observed.suggest_columns if kind == "observed" else None
        with file.open("rb") as opened:
            data = opened.read((limits.TABLE_MB << 20) + 1)
        if len(data) > limits.TABLE_MB << 20:
            raise limits.table_too_large()
        try:
            sheet, hidden_too = options["sheet"], options["hidden_too"]
            table = read_table(data, headings, sheet=sheet, hidden_too=hidden_too)
            letters = None
            if options["column"]:
                letters = suggest(table) if suggest else match_columns(table, headings)
                for choice in options["column"]:
                    letters = _with_choice(letters, choice, table, headings)
            table = take_columns(table, headings, letters, suggest=suggest)
            rows, notes = read(table, options["clock"])
        except Ambiguous as question:
            ways = " or ".join(f"--{question.field} '{one}'" for one in question.options)
            raise Refused(f"{question} Add {ways}.") from None
        if as_json:
            self.stdout.write(json.dumps({"rows": rows, "notes": list(notes)}, indent=2))
        else:
            self.stdout.write("\n".join([*_in_columns(rows), *(f"Note: {one}" for one in notes)]))


def _with_choice(
    letters: dict[str, str], choice: str, table: Table, headings: Sequence[Heading]
) -> dict[str, str]:
    letter, equals, name = choice.partition("=")
    letter = letter.strip().upper()
    if not equals or letter not in (column.letter for column in table.columns):
        raise Refused(f"“{choice}” does not name a filled column. Write it like --column B=name.")
    others = {key: other for key, other in letters.items() if other != letter}
    if not name:
        return others
    if heading := next((one for one in headings if one.rank(name) is not None), None):
        return others | {heading.key: letter}
    raise Refused(f"“{name}” is not one of: {', '.join(one.name for one in headings)}.")


def _in_columns(rows: list[dict[str, Any]]) -> list[str]:
    if not rows:
        return ["No rows."]
    cells = (["" if v is None else " ".join(str(v).split()) for v in row.values()] for row in rows)
    lines = [list(rows[0]), *cells]
    widths = [min(max(map(len, column)), 40) for column in zip(*lines, strict=True)]
    return ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
