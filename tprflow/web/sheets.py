"""The preview of a spreadsheet: what each column was taken for, and the fields to change that."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple, TypeVar

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from tprflow.audit.log import digest
from tprflow.errors import Refused
from tprflow.files.table import (
    CLOCKS,
    Ambiguous,
    Column,
    Heading,
    Suggest,
    Table,
    match_columns,
    read_table,
    take_columns,
)
from tprflow.web import fields

_QUESTIONS = {"worksheet": "Which sheet holds the table?", "clock": "How are the times written?"}
_UNITS = ("seconds", "minutes")
_EXAMPLES = 3

_T = TypeVar("_T")


class ShownColumn(NamedTuple):
    column: Column
    examples: list[str]
    choice: forms.BoundField


class SheetPreview(forms.Form):
    """Reads a sheet as the request says. A page draws it with web/sheet_preview.html.

    Its fields are sent with the page's own form, or in the page's address. It is never bound,
    because it always shows the choices that are in force.
    """

    use_required_attribute = False

    def __init__(
        self,
        request: HttpRequest,
        source: bytes | str,
        headings: Sequence[Heading],
        *,
        suggest: Suggest | None = None,
        sheet: str = "",
    ) -> None:
        super().__init__()
        self._sent = {"worksheet": sheet, **request.GET.dict(), **request.POST.dict()}
        self._source, self._headings, self._suggest = source, headings, suggest
        self.table: Table | None = None
        self.notes: Sequence[str] = ()
        self.needs_checking = True
        self.clock = str(self._sent["clock"]) if self._sent.get("clock") in CLOCKS else None
        if self.clock:
            self._ask("clock", CLOCKS, self.clock)

    def read(self, reader: Callable[[Table], _T]) -> _T:
        """What `reader` makes of the table. A refusal that is a question also adds its field."""
        try:
            table = self._take(self._open())
            self.notes = table.notes
            return reader(table)
        except Refused as refusal:
            self.needs_checking = True
            if isinstance(refusal, Ambiguous):
                self._ask("clock" if refusal.field == "clock" else "worksheet", refusal.options)
            raise

    @property
    def query(self) -> dict[str, str]:
        """The person's choices, for the address of a page that reads the same sheet."""
        return {name: str(self._sent[name]) for name in self.fields if self._sent.get(name)}

    @property
    def questions(self) -> list[forms.BoundField]:
        return [self[name] for name in (*_QUESTIONS, "hidden_too") if name in self.fields]

    @property
    def columns(self) -> Iterator[ShownColumn]:
        if table := self.table:
            for column in table.columns:
                cells = filter(None, (row.cells[column.index] for row in table.rows))
                yield ShownColumn(column, list(islice(cells, _EXAMPLES)), self[_field(column)])

    def _ask(self, name: str, options: Mapping[str, str], chosen: str | None = None) -> None:
        self.fields[name] = fields.needed(
            fields.Choice(_QUESTIONS[name], list(options.items()), initial=chosen)
        )

    def _open(self) -> Table:
        sheet, hidden_too = str(self._sent["worksheet"]), bool(self._sent.get("hidden_too"))
        self.table = table = read_table(
            self._source, self._headings, sheet=sheet, hidden_too=hidden_too
        )
        self.notes = table.notes
        if table.sheets:
            self._ask("worksheet", {name: name for name in table.sheets}, table.sheet)
        if table.has_hidden:
            label = "Also read what is hidden or struck through"
            self.fields["hidden_too"] = fields.Tick(label, initial=hidden_too)
        return table

    def _take(self, table: Table) -> Table:
        suggested = self._suggest(table) if self._suggest else match_columns(table, self._headings)
        # Choices that were made for other headings do not apply to these.
        layout = digest([(one.letter, one.heading) for one in table.columns])[:16]
        self.fields["layout"] = forms.CharField(widget=forms.HiddenInput, initial=layout)
        is_chosen = self._sent.get("layout") == layout
        letters: dict[str, str] = {}
        units, clashes = {}, []
        by_key = {one.key: one for one in self._headings}
        for column in table.columns:
            guess = next((by_key[k] for k, at in suggested.items() if at == column.letter), None)
            choice = self._add_choice(column, guess, is_chosen=is_chosen)
            key, _, unit = choice.partition(":")
            if key and (first := letters.setdefault(key, column.letter)) != column.letter:
                name = by_key[key].name
                clashes.append(f"Columns {first} and {column.letter} cannot both be “{name}”.")
            if unit and unit != (column.unit or by_key[key].unit):
                units[key] = unit
        if clashes:
            raise Refused(" ".join(clashes))
        chosen = letters if is_chosen else None
        self.table = table = take_columns(
            table, self._headings, chosen, units=units, suggest=self._suggest
        )
        ranks = [by_key[key].rank(one.heading) for key, one in table.taken.items()]
        could_be_more = len(table.taken) < min(len(table.columns), len(by_key))
        self.needs_checking = could_be_more or None in ranks
        return table

    def _add_choice(self, column: Column, guess: Heading | None, *, is_chosen: bool) -> str:
        """Add the column's field, and give its value: a heading's key, then any unit."""
        options = {"": "Not used"}
        for one in self._headings:
            in_units = {f"{one.key}:{unit}": f"{one.name}, in {unit}" for unit in _UNITS}
            options |= in_units if one.unit else {one.key: one.name}
        choice = ""
        if is_chosen:
            choice = str(self._sent.get(_field(column), ""))
        elif guess:
            choice = f"{guess.key}:{column.unit or guess.unit}" if guess.unit else guess.key
        label = f"Take column {column.letter} for"
        self.fields[_field(column)] = fields.Choice(
            label, list(options.items()), initial=choice, widget=forms.Select
        )
        return choice if choice in options else ""


def refused_page(
    request: HttpRequest, preview: SheetPreview, refusal: Refused, *, heading: str, back: str
) -> HttpResponse:
    """The page for a stored sheet that cannot be read as its address says."""
    context = {"preview": preview, "refusal": refusal, "heading": heading, "back": back}
    return render(request, "web/sheet_refused.html", context)


def _field(column: Column) -> str:
    return f"column_{column.letter}"
