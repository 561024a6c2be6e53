"""Draws Django forms in the design system's markup."""

from html import escape
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.functional import cached_property
from django.utils.html import conditional_escape
from django.utils.safestring import SafeString, mark_safe

from tprflow.web.conditions import Condition, ConditionalForm

_CLASSES: list[tuple[type[forms.Widget], str]] = [
    (forms.Textarea, "govuk-textarea"),
    (forms.Select, "govuk-select"),
    (forms.FileInput, "govuk-file-upload"),
    (forms.DateTimeInput, "govuk-input govuk-input--width-20"),
    (forms.DateInput, "govuk-input govuk-input--width-10"),
    (forms.NumberInput, "govuk-input govuk-input--width-5"),
]
_BOXES = {f"django/forms/widgets/{kind}.html" for kind in ("text", "textarea", "hidden")}


class Field(forms.BoundField):
    @cached_property
    def control(self) -> str:
        """Which branch of the field template draws it."""
        widget = self.field.widget
        if isinstance(widget, forms.CheckboxInput):
            return "checkbox"
        if isinstance(widget, forms.CheckboxSelectMultiple):
            return "checkboxes"
        return "radios" if isinstance(widget, forms.RadioSelect) else "input"

    def items(self) -> SafeString:
        """Its radio buttons or tick boxes."""
        style, each = f"govuk-{self.control}", []
        for option in (one.data for one in self.subwidgets):
            own = {name: str(option[name]) for name in ("type", "name", "value")}
            own |= {"id": option["attrs"].get("id", False), "checked": option["selected"]}
            each.append(
                f'<div class="{style}__item"><input class="{style}__input"{_written(own)}>\n'
                f'<label class="govuk-label {style}__label"{_written({"for": own["id"]})}>'
                f"{conditional_escape(option['label'])}</label></div>"
            )
        return mark_safe("\n".join(each))

    @property
    def when(self) -> Condition | None:
        """The answer that it waits for. A part of a page that goes with it takes the same one."""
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
        """A message that another field also has is told apart by the label."""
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

    def render(self, template_name: str, context: dict[str, Any], request: Any = None) -> str:
        """A plain box is written here: Django's own templates take four times as long over one."""
        if template_name not in _BOXES:
            return super().render(template_name, context, request)
        widget = context["widget"]
        value, attributes = widget["value"], {"name": widget["name"], **widget["attrs"]}
        if "type" not in widget:
            text = escape(str(value or ""))
            return mark_safe(f"<textarea{_written(attributes)}>\n{text}</textarea>")
        own = {
            "type": widget["type"],
            "name": widget["name"],
            "value": False if value is None else value,
        }
        return mark_safe(f"<input{_written(own | attributes)}>")


def _written(attributes: dict[str, Any]) -> str:
    return "".join(
        f" {name}" if value is True else f' {name}="{escape(str(value))}"'
        for name, value in attributes.items()
        if value is not False
    )
