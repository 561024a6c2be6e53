"""Draws Django forms in the design system's markup."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting

from tprflow.web.conditions import Condition, ConditionalForm

_CLASSES: list[tuple[type[forms.Widget], str]] = [
    (forms.Textarea, "govuk-textarea"),
    (forms.Select, "govuk-select"),
    (forms.FileInput, "govuk-file-upload"),
    (forms.DateTimeInput, "govuk-input govuk-input--width-20"),
    (forms.DateInput, "govuk-input govuk-input--width-10"),
    (forms.NumberInput, "govuk-input govuk-input--width-5"),
]


class Field(forms.BoundField):
    """What the templates in web/forms need to know about a field."""

    @property
    def control(self) -> str:
        """Which branch of the field template draws it."""
        widget = self.field.widget
        if isinstance(widget, forms.CheckboxInput):
            return "checkbox"
        if isinstance(widget, forms.CheckboxSelectMultiple):
            return "checkboxes"
        return "radios" if isinstance(widget, forms.RadioSelect) else "input"

    @property
    def when(self) -> Condition | None:
        """The condition under which this field is shown, if it has one."""
        form = self.form
        return form.conditions.get(self.name) if isinstance(form, ConditionalForm) else None

    @property
    def is_left_out(self) -> bool:
        return isinstance(self.form, ConditionalForm) and self.name in self.form.left_out

    @property
    def is_optional(self) -> bool:
        return not self.field.required and not self.field.widget.attrs.get("data-needed")

    @property
    def errors_in_summary(self) -> list[str]:
        """Its errors, each with the label in front if another field has the same message."""
        others = {e for name, many in self.form.errors.items() if name != self.name for e in many}
        return [f"{self.label}: {e}" if e in others else str(e) for e in self.errors]

    def build_widget_attrs(self, attrs: Any, widget: Any = None) -> Any:
        attrs = super().build_widget_attrs(attrs, widget)
        widget = widget or self.field.widget
        widget.attrs.pop("maxlength", None)  # browsers cut a longer paste without a word
        base = next((css for kind, css in _CLASSES if isinstance(widget, kind)), "govuk-input")
        error = f"{base.split()[0]}--error" if self.errors else ""
        return {**attrs, "class": f"{base} {error} {widget.attrs.get('class', '')}".strip()}


class Renderer(TemplatesSetting):
    form_template_name = "web/forms/form.html"
    field_template_name = "web/forms/field.html"
    bound_field_class = Field
