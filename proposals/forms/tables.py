"""Forms that read a table. It is read as the form is checked, outside any transaction."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django import forms

from proposals import drafts, sheets
from proposals.forms.change import DraftChoice
from proposals.methodology import bulk, observed
from proposals.methodology.cumulative import METHODS
from proposals.methodology.faults import BadInput
from rulebook.models import Edition
from tprflow.errors import Refused
from tprflow.files import limits, store
from tprflow.files.models import StoredFile
from tprflow.files.table import CLOCKS, Ambiguous, Heading, Table, read_table
from tprflow.web import fields
from tprflow.web.forms import Form
from tprflow.web.request import Request

_LONGEST_PASTE = 2_000_000
_QUESTIONS = {"sheet": "Which sheet holds the table?", "clock": "How are the times written?"}


class TableForm(Form):
    """A form that reads a table, and adds a question if the table can be read in two ways."""

    def __init__(self, request: Request, **options: Any) -> None:
        super().__init__(request, **options)
        if sheet := self.data.get("sheet"):
            self._ask("sheet", {sheet: sheet})
        if self.data.get("clock"):
            self._ask("clock", CLOCKS)

    @property
    def questions(self) -> list[forms.BoundField]:
        return [self[name] for name in _QUESTIONS if name in self.fields]

    def read(self, source: bytes | str, headings: Sequence[Heading]) -> Table:
        return read_table(source, headings, sheet=self.data.get("sheet"))

    @contextmanager
    def asking(self, field: str | None = None) -> Iterator[None]:
        """Turn a refusal into a question, or into an error on the field that it names or this."""
        try:
            yield
        except Ambiguous as question:
            self._ask(str(question.field), question.options)
            self.add_error(question.field, str(question))
        except BadInput as bad:
            for fault in bad.faults:
                self.add_error(fault.key, fault.message)
        except Refused as refusal:
            self.add_error(refusal.field if refusal.field in self.fields else field, str(refusal))

    def _ask(self, name: str, options: dict[str, str]) -> None:
        self.fields[name] = fields.Choice(_QUESTIONS[name], list(options.items()))


class SheetForm(TableForm):
    pasted = fields.Text(
        "Paste the rows",
        hint="Copy them from a spreadsheet, with their headings.",
        rows=6,
        max_length=_LONGEST_PASTE,
        strip=False,
    )
    file = fields.Files(
        "Or upload a file",
        hint=f"CSV, XLSX, XLS or ODS. {limits.table_hint(drafts.MAX_CHANGES)}",
        single=True,
    )
    method = fields.Choice(
        "Rounding", list(METHODS.items()), missing="Choose the rounding.", initial="carry"
    )
    keep = fields.Tick(
        "Attach the rows, or the whole file, as evidence",
        hint="Operators can then open it.",
        initial=True,
    )

    def __init__(self, request: Request, edition: Edition) -> None:
        super().__init__(request)
        self.fields["draft"] = DraftChoice(request, edition.route, "Put these changes in")
        for name in ("pasted", "file"):
            fields.needed(self.fields[name])
        self.preview: sheets.Preview | None = None
        self.faults: Sequence[bulk.CellFault] = ()

    def clean(self) -> None:
        if self.errors:
            return
        pasted, files = self.answers["pasted"], self.answers["file"]
        if bool(pasted.strip()) == bool(files):
            advice = "Use one: clear the pasted rows, or untick the file." if files else ""
            raise forms.ValidationError({"pasted": advice or "Paste the rows, or choose a file."})
        with self.asking("file" if files else "pasted"):
            table = self.read(store.read(files[0]) if files else pasted, bulk.HEADINGS)
            chosen: Any = {name: self.answers.get(name) for name in ("method", "clock", "draft")}
            try:
                self.preview = sheets.read(table, **chosen)
            except bulk.BadSheet as bad:
                self.faults = bad.faults
                raise Refused(
                    "Correct what is listed under “Errors”, then preview again."
                ) from None

    def evidence(self) -> StoredFile:
        files: list[StoredFile] = self.answers["file"]
        if files:
            return files[0]
        return store.store(self.request.user, "running-times.txt", self.answers["pasted"].encode())


class UploadForm(TableForm):
    file = fields.Files(
        "Observed times",
        missing="Choose a file.",
        hint=f"CSV, XLSX, XLS or ODS, gzipped or not. {limits.table_hint()}",
        single=True,
    )

    def clean(self) -> None:
        if not self.errors:
            with self.asking("file"):
                self.table = self.read(store.read(self.answers["file"][0]), observed.ROLES)


class ColumnsForm(TableForm):
    drop_early = fields.Tick(
        "Leave out the dwells of trains that arrived early",
        hint="A train that is a minute or more early may have waited for its time.",
    )

    def __init__(self, request: Request, table: Table) -> None:
        super().__init__(request, initial=observed.suggest_columns(table))
        self.table = table
        columns = [(one.letter, f"{one.letter}: {one.heading[:40]}") for one in table.columns]
        for role in observed.ROLES:
            widget = forms.Select({"data-needed": True})
            self.fields[role.key] = fields.Choice(
                role.label, [("", "None"), *columns], widget=widget
            )

    @property
    def roles(self) -> list[forms.BoundField]:
        return [self[role.key] for role in observed.ROLES]

    def clean(self) -> None:
        if not self.errors:
            answers = self.answers
            with self.asking():
                self.summary = observed.summarise(
                    self.table,
                    {role.key: answers[role.key] for role in observed.ROLES},
                    drop_early=answers["drop_early"],
                    clock=answers.get("clock"),
                )
