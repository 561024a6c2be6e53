"""The base classes of the forms that build one change, and the field that chooses its draft."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django import forms

from proposals import calculations, changes, destinations, drafts
from proposals.calculations import Record, SignedInputs
from proposals.forms.worksheet import Worksheet
from proposals.methodology import limits
from proposals.methodology.calculator import Calculator
from proposals.models import Change
from rulebook.forms import Time
from rulebook.models import EntryVersion, Route
from rulebook.notation import Unit, half_minutes, in_words
from tprflow.errors import Refused
from tprflow.web import fields
from tprflow.web.forms import Form
from tprflow.web.request import Request, number_in


class DraftChoice(forms.ModelChoiceField):
    """Chooses the draft that changes go into. It cleans to None for a new proposal."""

    def __init__(self, request: Request, route: Route, label: str) -> None:
        drafts = destinations.drafts_for(request.user).filter(proposal__route=route)
        super().__init__(
            drafts,
            label=label,
            required=False,
            blank=True,
            empty_label="A new proposal",
            initial=drafts.filter(proposal=number_in(request, "draft") or 0).first() or "",
            widget=forms.RadioSelect,
            error_messages={"invalid_choice": "That draft has been submitted or discarded."},
        )


class ChangeForm(Form):
    """`saved` is the change being edited, if there is one."""

    reason = fields.Text(
        "Reason for this change alone", hint="Only if it differs from the proposal's.", rows=2
    )

    def __init__(self, request: Request, saved: Change | None = None) -> None:
        super().__init__(request, seen=drafts.fingerprint(saved) if saved else "")
        self.saved = saved
        if saved:
            names = ("reason", "technical_s", "planning_s", "departure")
            self.initial = {**self.initial, **{name: getattr(saved, name) for name in names}}

    def change(self) -> Change:
        raise NotImplementedError

    def start_with(self, **initial: Any) -> None:
        self.initial = {**initial, **self.initial}


class DeleteForm(ChangeForm):
    def __init__(self, request: Request, base: EntryVersion, saved: Change | None = None) -> None:
        super().__init__(request, saved)
        self.base = base

    def change(self) -> Change:
        return changes.deleting(self.base, reason=self.answers["reason"])


class WorkingForm(ChangeForm):
    """A value is typed, or worked out in one of the form's `worksheets`."""

    technical_s = Time("Technical value", Unit.SECONDS, hint="The time as measured or modelled.")
    planning_s = Time(
        "Planning value",
        Unit.MINUTES,
        hint="What the book will say. Leave it blank to round the technical value.",
    )
    departure = fields.Text(
        "Reason for departing from the national method",
        hint="Needed only for a value below the technical value, an SRT rounded differently, or a "
        "value with no technical value. Operators see this flagged.",
        rows=2,
    )

    def __init__(self, request: Request, saved: Change | None = None) -> None:
        super().__init__(request, saved)
        self.worksheets: list[Worksheet] = []
        self.kept = saved.calculation if saved else None
        for name in ("technical_s", "planning_s", "departure"):
            fields.needed(self.fields[name])
        if saved and saved.method_s is not None and saved.planning_s == saved.method_s:
            hint = "What the book will say. It follows the technical value unless you change it."
            self.fields["planning_s"].help_text = f"{hint} In minutes."

    def offer(self, calculators: Iterable[Calculator], **presets: Any) -> None:
        """Add a worksheet for each calculator, filled from the address or the saved change."""
        start = SignedInputs.read(self.request.GET.get("calculation", ""))
        if self.kept and self.kept["of"] == 1:
            start = SignedInputs(self.kept["calc"], self.kept["inputs"])
        posted = self.request.POST if self.is_bound else None
        for calculator in calculators:
            inputs = start.inputs if start and start.slug == calculator.slug else None
            self.worksheets.append(Worksheet.for_one_value(calculator, posted, inputs, presets))
            if inputs:
                self.initial = {**self.initial, "technical_s": None}

    @property
    def saved_run(self) -> Record | None:
        """The saved calculation, if it is of a whole route and so cannot be edited here."""
        return self.kept if self.kept and (self.kept["of"] > 1 or not self.worksheets) else None

    def clean(self) -> None:
        filled = [sheet for sheet in self.worksheets if not sheet.is_blank]
        if len(filled) > 1:
            raise forms.ValidationError("Fill in one calculator, and clear the other.")
        if filled and filled[0].faults:
            raise forms.ValidationError(filled[0].faults)

    def working(self) -> changes.Working:
        """Return the working, without a saved planning value that it has made out of date."""
        entered, saved = self.entered_working(), self.saved
        if not saved or entered.planning_s is None or entered.planning_s != saved.planning_s:
            return entered
        before = (saved.technical_s, saved.calculated_s)
        if entered.technical_s is None or (entered.technical_s, entered.calculated_s) == before:
            return entered
        method_s = entered.calculated_s
        if method_s is None:
            method_s = limits.planning_value(saved.basis, entered.technical_s)
        is_overridden = saved.planning_s != saved.method_s or entered.departure != saved.departure
        if is_overridden and method_s != entered.planning_s:
            return replace(entered, planning_s=self._choose_between(method_s, entered.planning_s))
        return replace(entered, planning_s=None)

    def _choose_between(self, method_s: int, own_s: int) -> int:
        """Ask which planning value should stand, and refuse the form until it is answered."""
        options = {
            str(method_s): f"Use {half_minutes(method_s)} min, as the method now gives",
            str(own_s): f"Keep {half_minutes(own_s)} min",
        }
        question = fields.Choice("Which planning value should stand?", list(options.items()))
        self.fields["chosen_s"] = question
        if (chosen := self.data.get("chosen_s", "")) in options:
            return int(chosen)
        raise Refused(
            f"The working has changed, and the planning value of {half_minutes(own_s)} min was "
            "set by hand. Choose which planning value should stand.",
            field="chosen_s",
        )

    def entered_working(self) -> changes.Working:
        technical_s, planning_s = map(self.answers.get, ("technical_s", "planning_s"))
        departure = self.answers.get("departure", "")
        record = self._calculated()
        if record and technical_s not in (None, record["technical_s"]):
            raise Refused(
                f"The calculator gives {in_words(record['technical_s'])}. "
                "Clear this to use that, or clear the calculator.",
                field="technical_s",
            )
        if not record and self.saved_run and technical_s == self.saved_run.get("technical_s"):
            record = self.saved_run
        if record:
            return calculations.working(record, planning_s, departure)
        return changes.Working(technical_s, planning_s, departure)

    def _calculated(self) -> Record | None:
        for sheet in self.worksheets:
            if sheet.result:
                is_same = self.kept and not self.saved_run and sheet.restates(self.kept)
                return self.kept if is_same else calculations.records(sheet.result)[0]
        return None
