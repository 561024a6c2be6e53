"""A calculator's form, made from the inputs that it declares."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms

from proposals.methodology.calculator import Calculator
from proposals.methodology.faults import BadInput
from proposals.methodology.inputs import MOST_ROWS, Input, Type
from proposals.methodology.result import Result
from tprflow.web import fields
from tprflow.web.conditions import ConditionalForm

_SPARE_ROWS = 3
# Where a calculator can give many values, the inputs that give just one.
_FOR_ONE_VALUE = {
    "srt": ("technical_s", "uplift_percent"),
    "dwell": ("measured_s", "current_s"),
    "engineering_allowance": ("technical_s",),
}


@dataclass(frozen=True)
class Group:
    """One field, or a table of them."""

    rows: list[list[forms.BoundField]]
    title: str = ""
    columns: Sequence[Input] = ()


class Worksheet(ConditionalForm):
    """A calculator's form. It is always bound, to what was `posted` or else to `inputs`.

    The calculator validates it. `only` narrows it to some inputs, with one row for any list.
    """

    use_required_attribute = False

    def __init__(
        self,
        calculator: Calculator,
        posted: Mapping[str, Any] | None = None,
        inputs: Mapping[str, Any] | None = None,
        *,
        only: Sequence[str] = (),
        presets: Mapping[str, Any] | None = None,
    ) -> None:
        self.calculator, self.prefix, self._is_narrowed = calculator, calculator.slug, bool(only)
        self._asked = [one for one in calculator.inputs if not only or one.key in only]
        self._untouched = dict(self._typed(presets or {}))
        typed = self._untouched | dict(self._typed(inputs or {})) if posted is None else posted
        super().__init__(typed)
        self._rows = {title: self._count_rows(one) for title, one in calculator.tables.items()}
        for asked in self._asked:
            for row, name in enumerate(self._names(asked), 1):
                self.fields[name] = _field(asked, row if asked.is_list and not only else None)
        for asked in self._asked:
            if asked.when and asked.when.key in self.fields:
                self.show_when(asked.when.key, asked.when.answers, *self._names(asked))
        self.initial = {name: self._untouched.get(self.add_prefix(name)) for name in self.fields}
        self.result: Result | None = None
        self.faults: list[str] = []
        self.full_clean()
        if self.warnings:
            self.result, self.faults = None, [*self.warnings, *self.faults]

    @classmethod
    def for_one_value(
        cls,
        calculator: Calculator,
        posted: Mapping[str, Any] | None,
        inputs: Mapping[str, Any] | None,
        presets: Mapping[str, Any],
    ) -> "Worksheet":
        only = _FOR_ONE_VALUE.get(calculator.slug, ())
        return cls(calculator, posted, inputs, only=only, presets=presets)

    @property
    def is_blank(self) -> bool:
        """Whether nothing has been entered beyond what the form started with."""
        if self.warnings:
            return False
        for asked in self._asked:
            applying = (name for name in self._names(asked) if not self.unmet_condition(name))
            for key in map(self.add_prefix, applying):
                started = self._untouched.get(key, "")
                is_preselected = started and _choices(asked)
                if not is_preselected and self.data.get(key, "").strip() not in ("", started):
                    return False
        return True

    @property
    def groups(self) -> Iterator[Group]:
        for asked in self._asked:
            if not asked.is_list or self._is_narrowed:
                yield Group([[self[self._names(asked)[0]]]])
            elif asked == (columns := self.calculator.tables[asked.table])[0]:
                rows = zip(*map(self._names, columns), strict=True)
                yield Group([[self[n] for n in row] for row in rows], asked.table, columns)

    def restates(self, calculation: Mapping[str, Any]) -> bool:
        """Whether all that this form asks is as it was in a stored calculation."""
        if not self.result or calculation["calc"] != self.calculator.slug:
            return False
        now, then = self.result.inputs, calculation["inputs"]
        return all(now.get(asked.key) == then.get(asked.key) for asked in self._asked)

    def clean(self) -> None:
        if self.is_blank:
            return
        raw = {}
        for asked in self._asked:
            cells = [self.data.get(self.add_prefix(name), "") for name in self._names(asked)]
            raw[asked.key] = cells if asked.is_list else cells[0]
        try:
            self.result = self.calculator.run(raw, drop_unused=True)
        except BadInput as bad:
            by_key = {asked.key: asked for asked in self._asked}
            for fault in bad.faults:
                name = self._names(by_key[fault.key])[(fault.row or 1) - 1]
                label = str(self.fields[name].label)
                is_named = label in fault.message
                message = fault.message if is_named else f"{label}: {fault.message}"
                self.faults.append(message)
                if name not in self.errors:
                    self.add_error(name, message if fault.row else fault.message)

    def _names(self, asked: Input) -> list[str]:
        if not asked.is_list:
            return [asked.key]
        return [f"{asked.key}-{row}" for row in range(1, self._rows[asked.table] + 1)]

    def _count_rows(self, columns: list[Input]) -> int:
        if self._is_narrowed:
            return 1
        stems = {self.add_prefix(asked.key) for asked in columns}
        filled = [0]
        for name, text in self.data.items():
            stem, _, row = name.rpartition("-")
            if stem in stems and text.strip() and row.isdecimal() and len(row) < 6:
                filled.append(int(row))
        return min(max(filled) + _SPARE_ROWS, MOST_ROWS + 1)

    def _typed(self, inputs: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        """Normalised inputs as a person would type them, with each choice's first answer."""
        deciding = {asked.when.key for asked in self._asked if asked.when}
        for asked in self._asked:
            name, value = self.add_prefix(asked.key), inputs.get(asked.key)
            if asked.is_list:
                for row, cell in enumerate(value or (), 1):
                    yield f"{name}-{row}", _as_typed(asked, cell)
            elif _choices(asked):
                first = next(iter(asked.choices)) if asked.key in deciding else asked.default
                yield name, _as_typed(asked, first if value is None else value)
            elif value != asked.default:
                yield name, _as_typed(asked, value)


def _as_typed(asked: Input, value: Any) -> str:
    return (value or "") if asked.type is Type.CHOICE else asked.echo(value)


def _choices(asked: Input) -> list[tuple[str, str]]:
    return [("Yes", "Yes"), ("No", "No")] if asked.type is Type.YES_NO else [*asked.choices.items()]


def _field(asked: Input, row: int | None) -> forms.Field:
    """`row` is for a cell of a table, whose label is for screen readers."""
    choices, attrs = _choices(asked), dict[str, Any](autocomplete="off")
    if row:
        attrs["aria-label"] = label = f"{asked.label}, row {row}"
        if choices:
            return fields.Choice(label, [("", ""), *choices], widget=forms.Select(attrs))
        return fields.Line(label, widget=forms.TextInput(attrs), max_length=None)
    if choices:
        return fields.Choice(asked.label, choices, hint=asked.hint)
    hints = [asked.hint]
    if asked.unit:
        attrs["class"] = "govuk-input--width-10"
        hints.append(
            "In per cent." if asked.type is Type.PERCENT else f"A bare number is {asked.unit}."
        )
    if asked.default:
        hints.append(f"Leave it blank for {asked.echo(asked.default)}.")
    widget = forms.TextInput(attrs | {"data-needed": asked.required or asked.sometimes_required})
    return fields.Line(asked.label, hint=" ".join(hints).strip(), widget=widget, max_length=None)
