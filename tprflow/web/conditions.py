"""Fields that apply only after a certain answer to another field.

A form declares them with `show_when`. The page's script hides those that do not apply, and names
them in `left_out` when the form is sent, so that they are cleaned as if they were empty. Without
the script every field is visible, so a person who filled in one that does not apply is told so
before it is left out.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.datastructures import MultiValueDict

LEFT_OUT = "left_out"


@dataclass(frozen=True)
class Condition:
    """The field `choice` must have one of `answers`."""

    choice: forms.BoundField
    answers: tuple[str, ...]

    def __str__(self) -> str:
        """The value of a `data-when` attribute."""
        return f"{self.choice.html_name}={','.join(self.answers)}"

    @property
    def is_met(self) -> bool:
        chosen = self.choice.data
        return any(
            one in self.answers for one in (chosen if isinstance(chosen, list) else [chosen])
        )

    @property
    def in_words(self) -> str:
        offered = self.choice.field.choices  # type: ignore[attr-defined]
        labels = " or ".join(f"“{label}”" for key, label in offered if str(key) in self.answers)
        return f"{labels} under “{self.choice.label}”"


class ConditionalForm(forms.Form):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.conditions: dict[str, Condition] = {}
        self.left_out: set[str] = set()
        self.warnings: list[str] = []

    def show_when(self, choice: str, answers: Iterable[object], *names: str) -> None:
        """The fields `names` apply only while `choice` applies and has one of `answers`."""
        condition = Condition(self[choice], tuple(map(str, answers)))
        self.conditions.update(dict.fromkeys(names, condition))

    def unmet_condition(self, name: str) -> Condition | None:
        """The outermost reason why a field of a bound form does not apply, if there is one."""
        if (condition := self.conditions.get(name)) is None:
            return None
        outer = self.unmet_condition(condition.choice.name)
        return outer or (None if condition.is_met else condition)

    def full_clean(self) -> None:
        unmet = {
            name: condition
            for name in self.conditions
            if self.is_bound and name in self.fields and (condition := self.unmet_condition(name))
        }
        filled = {name for name in unmet if self._is_filled_in(name)}
        known = self._known_to_be_left_out()
        unwarned = {name for name in filled if self[name].html_name not in known}
        # An upload is still cleaned, which stores it, in case the person changes the choice.
        with self._emptied(unmet.keys() - unwarned):
            super().full_clean()
        self.left_out, self.warnings = filled, []
        for name in (name for name in unmet if name in unwarned):
            self.errors.pop(name, None)
            self.warnings.append(
                f"“{self[name].label}” is used only with {unmet[name].in_words}. "
                "Choose that, or send the form again to leave it out."
            )
            self.add_error(name, self.warnings[-1])

    def _is_filled_in(self, name: str) -> bool:
        """Whether it holds something that the person entered, not what the form opened with."""
        field = self[name]
        starts = (None, field.field.prepare_value(field.initial))
        return all(field.field.has_changed(start, field.data) for start in starts)

    def _known_to_be_left_out(self) -> set[str]:
        sent = self.data.getlist(LEFT_OUT) if isinstance(self.data, MultiValueDict) else []
        return {name for names in sent for name in names.split()}

    @contextmanager
    def _emptied(self, names: set[str]) -> Iterator[None]:
        """Clean without these fields' values, and then put them back to be shown again."""
        if not names:
            yield
            return
        data, files = self.data, self.files
        required = [self.fields[name] for name in names if self.fields[name].required]
        self.data, self.files = data.copy(), files.copy()  # type: ignore[attr-defined]
        for key in map(self.add_prefix, names):
            for sent, one in ((self.data, key), (self.data, f"{key}-kept"), (self.files, key)):
                sent.pop(one, None)  # type: ignore[union-attr]
        for field in required:
            field.required = False
        try:
            yield
        finally:
            self.data, self.files = data, files
            for field in required:
                field.required = True
