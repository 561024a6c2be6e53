"""Adding evidence after submission, grading a proposal, and choosing a day to examine."""

from collections.abc import Iterable
from typing import Any

from django import forms

from proposals.assurance import MODEL, TRAIN_SETUP, Mark, Part, Report
from proposals.models import Grade
from tprflow import wording
from tprflow.web import fields
from tprflow.web.forms import EditForm, Form
from tprflow.web.request import Request


class LateEvidenceForm(Form):
    files = fields.Files("Files", missing="Choose at least one file.")  # type: ignore[assignment]
    description = fields.Line(
        "What do they show?", missing="Say what the files show.", max_length=300
    )


class AssessmentForm(EditForm):
    """`shown` are the calculations on this page. One grade can be given to all the rest."""

    def __init__(self, request: Request, report: Report, shown: Iterable[Part]) -> None:
        super().__init__(request, seen=report.fingerprint)
        self._report = report
        self.foundations = [self._ask_about(part, needed=True) for part in report.foundations]
        is_only = report.change_count == 1
        self.calculations = [self._ask_about(part, needed=is_only) for part in shown]
        self.rest = None
        if not is_only:
            self.rest = self._ask("rest", "Every change that has no grade", None, needed=False)

    def marks(self) -> dict[str, Any]:
        calculations = {}
        for part in self._report.calculations:
            if mark := self._mark(part.key) or (None if part.grading else self._mark("rest")):
                calculations[int(part.key)] = mark
        foundations = {key: self._mark(key) for key in (MODEL, TRAIN_SETUP)}
        return foundations | {"calculations": calculations}

    def clean(self) -> None:
        for name in [name for name in self.fields if name.startswith("grade_")]:
            grade, findings = self.cleaned_data.get(name), name.replace("grade_", "findings_")
            label, found = self.fields[name].label, self.cleaned_data.get(findings)
            if grade in (Grade.WARNING, Grade.FAILED) and found == "":
                self.add_error(findings, f"{label}: say what you found.")
            elif found and grade == "":
                self.add_error(name, f"{label}: choose a grade to go with the findings.")

    def _mark(self, key: str) -> Mark | None:
        grade = self.cleaned_data.get(f"grade_{key}")
        return Mark(grade, self.cleaned_data[f"findings_{key}"]) if grade else None

    def _ask_about(self, part: Part, *, needed: bool) -> dict[str, Any]:
        return self._ask(part.key, part.label, part, needed=needed)

    def _ask(self, key: str, label: str, part: Part | None, *, needed: bool) -> dict[str, Any]:
        grading = part.grading if part else None
        self.fields[f"grade_{key}"] = fields.Choice(
            label,
            Grade.choices,
            missing=f"{label}: choose a grade." if needed else "",
            widget=forms.RadioSelect({"inline": True}),
            initial=grading and grading.grade,
        )
        findings = fields.Text(
            f"Findings on {wording.uncapfirst(label)}",
            hint="Needed for a warning or a failure. Operators see them.",
            rows=2,
            initial=grading and grading.findings,
        )
        self.fields[f"findings_{key}"] = fields.needed(findings)
        return {"part": part, "grade": self[f"grade_{key}"], "findings": self[f"findings_{key}"]}


class DayForm(forms.Form):
    day = fields.needed(
        fields.Day("Day to examine", hint="Needed for headways and junction margins.")
    )
