"""The columns of the response spreadsheet, and reading its answers without the database."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from consultation.cases.models import Verdict
from rulebook import notation
from tprflow.errors import Refused
from tprflow.files import limits
from tprflow.files.table import (
    NOTHING,
    Ambiguous,
    BadSheet,
    Durations,
    Heading,
    Row,
    Table,
    some_of,
)

REFERENCE = Heading(
    "reference",
    "Reference",
    ("Ref", "Ref no", "Reference number", "Change reference", "Change ref", "Change", "Item"),
    required=True,
)
VERDICT = Heading(
    "verdict",
    "Response (agree or object)",
    (
        *("Your response", "Our response", "Operator response", "Agree or object", "Agree/object"),
        *("Accept or reject", "Accept/reject", "Agree/disagree", "Position", "Answer", "Reply"),
        *("Decision", "Agree", "Agreed", "Accept", "Accepted", "Do you agree", "Object"),
        *("Do you object", "Objection"),
    ),
    required=True,
)
VALUE = Heading(
    "counter_s",
    "Value proposed instead (minutes)",
    (
        *("Value instead", "Counter-proposal", "Counter-proposed value", "Counter value"),
        *("Counter", "Alternative value", "Alternative", "Your value", "Our value", "Value"),
    ),
    unit=notation.Unit.MINUTES,
)
REASONS = Heading(
    "reasons",
    "Your reasons",
    (
        *("Our reasons", "Your reason", "Reason", "Reason for objection", "Justification"),
        *("Your comments", "Our comments", "Operator comments", "Comments", "Comment"),
    ),
    is_prose=True,
)
HEADINGS = (REFERENCE, VERDICT, VALUE, REASONS)

NO_COMMENT = "no_comment"
_WORDS = {
    Verdict.AGREE: r"agree[ds]?|accept(s|ed)?|approved?|support(s|ed)?|ok|no objections?",
    Verdict.OBJECT: r"object(s|ed|ion)?|disagree[ds]?|(reject|oppose?|decline?)(s|ed)?"
    r"|(not|do not) (agreed?|accept(ed)?)",
    Verdict.COUNTER: r"counter(ed)?( ?propos(e|es|ed|al))?",
    NO_COMMENT: r"no comments?",
}
_YES, _NO = ("yes", "y", "true"), ("no", "n", "false")
# No planning value is this long, so a spreadsheet's 03:30:00 can only have been typed as 3:30.
_LONGEST_S = 3600


@dataclass(frozen=True)
class Answer:
    """One filled row. `verdict` is agree, object, counter or `NO_COMMENT`.

    `in_minutes` is the value as it was written, if it was in a column of minutes.
    """

    reference: str
    verdict: str
    value_s: int | None
    reasons: str
    in_minutes: str


def read(
    table: Table, clock: str | None, check: Callable[[Answer], None]
) -> tuple[list[Answer], list[str]]:
    """The answers in a table whose columns are taken, and notes on how they were read.

    `check` may refuse an answer, naming a heading's key as the field. Every fault is reported at
    once, in a `BadSheet`.
    """
    limits.require("The sheet", len(table.rows), "rows", limits.RESPONSE_ROWS)
    column = table.taken.get(VALUE.key)
    unit = notation.Unit((column and column.unit) or VALUE.unit)

    def parse(text: str) -> int:
        if unit is notation.Unit.MINUTES:
            return notation.parse_value(text).seconds
        return notation.parse_time(text, unit)

    values = [table.cell(row, VALUE.key) for row in table.rows]
    durations = Durations(values, parse, under=_LONGEST_S, clock=clock)
    answers: dict[str, Answer] = {}
    faults, unanswered = [], []
    for row in table.rows:
        try:
            if (answer := _answer(table, row, durations, unit)) is None:
                unanswered.append(row.number)
            elif answers.setdefault(answer.reference, answer) is not answer:
                raise Refused("This change is answered in an earlier row.", field=REFERENCE.key)
            else:
                check(answer)
        except Ambiguous as question:
            raise question.at(row.number, table.taken[VALUE.key].letter) from None
        except Refused as refusal:
            faults.append(table.fault(row.number, refusal.field, str(refusal)))
    if faults:
        raise BadSheet(faults)
    return list(answers.values()), [*table.notes, *_notes(table, durations, unanswered)]


def require_likely(answer: Answer) -> None:
    """With no change to compare it with, refuse a number of minutes that looks like seconds."""
    if answer.in_minutes.isdecimal() and notation.needs_unit(answer.value_s or 0, 0):
        raise Refused(
            f"“{answer.in_minutes}” would be minutes. Write {answer.in_minutes}s if you mean "
            f"seconds, or {answer.in_minutes} min if you mean minutes.",
            field=VALUE.key,
        )


def _notes(table: Table, durations: Durations, unanswered: list[int]) -> Iterator[str]:
    if unanswered:
        yield f"There is no response in {some_of('row', unanswered)}."
    column = table.taken.get(VALUE.key)
    if column and not column.unit and any(table.cell(row, VALUE.key) for row in table.rows):
        yield f"A bare number under “{column.heading[:60]}” is read as {VALUE.unit}."
    if example := next(iter(durations.restored.items()), None):
        yield f"The spreadsheet’s {example[0]} is read as {notation.in_words(example[1])}."
    if any(table.cell(row, VERDICT.key).lower() in (*_YES, *_NO) for row in table.rows):
        yield f"Yes is read as “{_yes_and_no(table)[0]}”, and No as the opposite."


def _answer(table: Table, row: Row, durations: Durations, unit: notation.Unit) -> Answer | None:
    name, word, value = (table.cell(row, one.key) for one in (REFERENCE, VERDICT, VALUE))
    reasons = table.prose(row, REASONS.key)
    if not (word or value or reasons):
        return None
    if row.overflows:
        raise Refused("It has more cells than there are headings. Is a comma unquoted?")
    if not name:
        raise Refused("Give the reference of the change.", field=REFERENCE.key)
    verdict = _verdict(table, table.written(row, VERDICT.key))
    if value and verdict not in (Verdict.OBJECT, Verdict.COUNTER):
        raise Refused("Only an objection to a time can name a value.", field=VALUE.key)
    try:
        seconds = durations.read(value) if value else None
    except Ambiguous:
        raise
    except Refused as refusal:
        raise Refused(str(refusal), field=VALUE.key) from None
    reference = re.sub(r"[‐-―−]", "-", re.sub(r"\s", "", name)).upper()
    return Answer(reference, verdict, seconds, reasons, value * (unit is notation.Unit.MINUTES))


def _verdict(table: Table, cell: str) -> str:
    plain = " ".join(re.findall(r"\w+", cell[:60].casefold()))
    if cell and cell.lower() in NOTHING:
        return NO_COMMENT
    if plain in (*_YES, *_NO) and "?" not in cell:
        return _yes_and_no(table)[plain in _NO]
    for verdict, words in _WORDS.items():
        if re.fullmatch(words, plain) and "?" not in cell:
            return str(verdict)
    wrong = f", not “{cell[:40]}”" if cell else ""
    raise Refused(f"Write agree, object or no comment{wrong}.", field=VERDICT.key)


def _yes_and_no(table: Table) -> tuple[str, str]:
    """Yes agrees, unless the heading asks only whether the operator objects."""
    heading = table.taken[VERDICT.key].heading.casefold()
    is_negative = re.search("object|reject|disagree", heading)
    if is_negative and not re.search(r"\bagree|accept", heading):
        return Verdict.OBJECT.value, Verdict.AGREE.value
    return Verdict.AGREE.value, Verdict.OBJECT.value
