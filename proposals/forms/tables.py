"""Forms that read a table. It is read as the form is checked, outside any transaction."""

from collections.abc import Sequence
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
from tprflow.files.table import Ambiguous, Table, read_table
from tprflow.web import fields
from tprflow.web.forms import Form
from tprflow.web.request import Request
from tprflow.web.sheets import SheetPreview

_LONGEST_PASTE = 2_000_000


class SheetForm(Form):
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
        self.reading: SheetPreview | None = None
        self.preview: sheets.Preview | None = None
        self.faults: Sequence[bulk.CellFault] = ()

    def clean(self) -> None:
        if self.errors:
            return
        pasted, files = self.answers["pasted"], self.answers["file"]
        if bool(pasted.strip()) == bool(files):
            advice = "Use one: clear the pasted rows, or untick the file." if files else ""
            raise forms.ValidationError({"pasted": advice or "Paste the rows, or choose a file."})
        source, field = (store.read(files[0]), "file") if files else (pasted, "pasted")
        self.reading = reading = SheetPreview(self.request, source, bulk.HEADINGS)
        chosen: Any = {name: self.answers.get(name) for name in ("method", "draft")}
        try:
            self.preview = reading.read(
                lambda table: sheets.read(table, clock=reading.clock, **chosen)
            )
            reading.notes = self.preview.notes
        except bulk.BadSheet as bad:
            self.faults = bad.faults
            self.add_error(field, "Correct what is listed under “Errors”, then preview again.")
        except Ambiguous as question:
            self.add_error(None, str(question))
        except Refused as refusal:
            self.add_error(refusal.field if refusal.field in self.fields else field, str(refusal))

    def evidence(self) -> StoredFile:
        files: list[StoredFile] = self.answers["file"]
        if files:
            return files[0]
        return store.store(self.request.user, "running-times.txt", self.answers["pasted"].encode())


class UploadForm(Form):
    file = fields.Files(
        "Observed times",
        missing="Choose a file.",
        hint=f"CSV, XLSX, XLS or ODS, gzipped or not. {limits.table_hint()}",
        single=True,
    )

    def clean(self) -> None:
        if not self.errors:
            try:
                read_table(store.read(self.answers["file"][0]), observed.ROLES)
            except Ambiguous:
                pass  # the next page asks which sheet is meant
            except Refused as refusal:
                self.add_error("file", str(refusal))


class ColumnsForm(Form):
    drop_early = fields.Tick(
        "Leave out the dwells of trains that arrived early",
        hint="A train that is a minute or more early may have waited for its time.",
    )

    def __init__(self, request: Request, file: StoredFile) -> None:
        super().__init__(request)
        self.preview = SheetPreview(
            request,
            store.read(file),
            observed.ROLES,
            suggest=observed.suggest_columns,
            sheet=request.GET.get("sheet", ""),
        )

    def clean(self) -> None:
        try:
            self.summary = self.preview.read(self._summarise)
        except BadInput as bad:
            raise forms.ValidationError([fault.message for fault in bad.faults]) from None
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from None

    def _summarise(self, table: Table) -> observed.Summary:
        drop_early, clock = self.answers["drop_early"], self.preview.clock
        return observed.summarise(table, table.letters, drop_early=drop_early, clock=clock)
