from collections.abc import Sequence
from dataclasses import replace

from django import forms

from tprflow.console.lists import operators, rows
from tprflow.files import limits
from tprflow.web import fields
from tprflow.web.forms import Form
from tprflow.web.request import Request
from tprflow.web.sheets import SheetPreview

_LEFT_OUT = "none"


class ListForm(Form):
    preview: SheetPreview | None = None

    def __init__(self, request: Request, hint: str) -> None:
        super().__init__(request)
        pasted = fields.Text("Paste the list", hint=hint, rows=10, max_length=100_000)
        self.fields["pasted"] = fields.needed(pasted)
        file = fields.Files(
            "Or upload a spreadsheet",
            hint="CSV, XLSX, XLS or ODS, with a row of headings. "
            + limits.table_hint(rows.MOST_ROWS),
            single=True,
        )
        self.fields["file"] = fields.needed(file)

    def clean(self) -> None:
        pasted, file = (self.cleaned_data.get(name) for name in ("pasted", "file"))
        if pasted and file:
            self.add_error("pasted", "Give a pasted list or a spreadsheet, not both.")
        elif not (pasted or file or self.errors):
            self.add_error("pasted", "Paste a list, or choose a spreadsheet.")


class KindsForm(Form):
    """For each new operator: its kind, or to leave it out."""

    def __init__(self, request: Request, listed: Sequence[operators.Listed]) -> None:
        super().__init__(request)
        self.listed = {f"kind_{at}": one for at, one in enumerate(listed)}
        choices = [
            *((kind.value, kind.label) for kind in operators.KINDS),
            (_LEFT_OUT, "Leave out"),
        ]
        for name, one in self.listed.items():
            if one.is_new:
                self.fields[name] = fields.Choice(
                    f"Add {one.name} as",
                    choices,
                    missing=f"Say what kind of operator {one.name} is.",
                    initial=one.kind,
                    widget=forms.Select,
                )

    def rows(self) -> list[tuple[operators.Listed, forms.BoundField | None]]:
        return [(one, self[name] if one.is_new else None) for name, one in self.listed.items()]

    def chosen(self) -> list[operators.Listed]:
        kinds = self.answers.items()
        return [replace(self.listed[name], kind=kind) for name, kind in kinds if kind != _LEFT_OUT]
