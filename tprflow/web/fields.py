"""Form fields with the product's limits and messages."""

import re
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.db.models import Q

from tprflow.accounts.models import User
from tprflow.errors import Refused, Unavailable
from tprflow.files import limits, store
from tprflow.files.models import StoredFile

MAX_TEXT = 20_000
MAX_FILES = limits.FILES

_F = TypeVar("_F", bound=forms.Field)


def needed(field: _F) -> _F:
    """Leave off the word “optional”, for a field that is required by a service and not the form."""
    field.widget.attrs["data-needed"] = True
    return field


class Labelled(forms.Field):
    """The arguments that all our fields take.

    `missing` makes the field required, and is the message when it is left out.
    """

    def __init__(self, label: str, *, missing: str = "", hint: str = "", **options: Any) -> None:
        super().__init__(label=label, help_text=hint, required=bool(missing), **options)
        self.error_messages["required"] = missing


class Line(Labelled, forms.CharField):
    """One line of text."""

    def __init__(self, label: str, **options: Any) -> None:
        options.setdefault("max_length", 200)
        too_long = f"{label} has %(show_value)d characters. The limit is %(limit_value)d."
        super().__init__(label, error_messages={"max_length": too_long}, **options)

    def to_python(self, value: Any) -> str:
        return self._with_line_ends(super().to_python(value) or "")

    def has_changed(self, initial: Any, data: Any) -> bool:
        """Line ends and the spaces around stored text do not count, as they do not when typed."""
        return super().has_changed(self.to_python(initial), data)

    def _with_line_ends(self, text: str) -> str:
        """Remove them, since a line end could carry half of a message's subject into its body."""
        return re.sub(r"[\r\n]+", " ", text)


class Text(Line):
    """Paragraphs."""

    def __init__(self, label: str, *, rows: int = 4, **options: Any) -> None:
        options.setdefault("max_length", MAX_TEXT)
        super().__init__(label, widget=forms.Textarea({"rows": rows}), **options)

    def _with_line_ends(self, text: str) -> str:
        return text.replace("\r\n", "\n")


class _Dated(Labelled):
    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not 1990 <= value.year <= 2100:
            raise ValidationError(f"{self.label} must be between 1990 and 2100.")


class Day(_Dated, forms.DateField):
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")

    def __init__(self, label: str, **options: Any) -> None:
        super().__init__(label, **options)
        self.error_messages["invalid"] = f"{label} must be a real date."


class Moment(_Dated, forms.DateTimeField):
    widget = forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")

    def __init__(self, label: str, **options: Any) -> None:
        super().__init__(label, **options)
        self.error_messages["invalid"] = f"{label} must be a real date and time."


class Choice(Labelled, forms.ChoiceField):
    widget = forms.RadioSelect

    def __init__(self, label: str, choices: Any, **options: Any) -> None:
        super().__init__(label, choices=choices, **options)


class Tick(Labelled, forms.BooleanField):
    """One tick box, which may be left empty."""


class Several(Labelled, forms.ModelMultipleChoiceField):
    """A tick box for each row. `named` gives a row's label."""

    widget = forms.CheckboxSelectMultiple
    default_error_messages = {
        "invalid_choice": "One that you ticked can no longer be chosen. Check the list."
    }

    def __init__(
        self, label: str, queryset: Any, *, named: Callable[[Any], str] = str, **options: Any
    ) -> None:
        self.named = named
        super().__init__(label, queryset=queryset, **options)

    def label_from_instance(self, obj: Any) -> str:
        return self.named(obj)


class FilesInput(forms.FileInput):
    allow_multiple_selected = True
    template_name = "web/forms/files.html"
    kept: list[StoredFile] = []

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        kept = data.getlist(f"{name}-kept")
        return files.getlist(name), [pk for pk in kept if pk.isdecimal() and len(pk) < 19]

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        return {**super().get_context(name, value, attrs), "kept": self.kept}


class Files(Labelled):
    """Uploads, stored as soon as they arrive so that an error elsewhere does not lose them.

    `held` are files that the form opens with. Each is offered with a tick to keep it.
    """

    widget = FilesInput
    uploader: User

    def __init__(
        self,
        label: str,
        *,
        missing: str = "",
        hint: str = "",
        single: bool = False,
        held: Sequence[StoredFile] = (),
    ) -> None:
        most = f"Upload up to {store.limit_mb():,} MB a file"
        if not single:
            most += f", and {MAX_FILES} files or {settings.MAX_UPLOADS_MB:,} MB at a time"
        super().__init__(label, missing=missing, hint=f"{hint} {most}.".strip())
        self.single = single
        self.initial = self.widget.kept = list(held)
        self.widget.attrs.update({"multiple": not single, "data-limit-mb": store.limit_mb()})
        self.widget.attrs["data-total-mb"] = settings.MAX_UPLOADS_MB

    def has_changed(self, initial: Any, data: Any) -> bool:
        uploads, kept_ids = data
        return bool(uploads) or set(kept_ids) != {str(one.pk) for one in initial or ()}

    def clean(self, value: Any) -> list[StoredFile]:
        uploads, kept_ids = value
        if self.single and uploads:
            uploads, kept_ids = uploads[:1], []
        allowed = Q(stored_by=self.uploader) | Q(pk__in=[one.pk for one in self.initial or ()])
        kept = list(StoredFile.objects.filter(allowed, pk__in=kept_ids))
        faults = []
        if len(uploads) + len(kept) > MAX_FILES:
            faults.append(f"Attach at most {MAX_FILES} files at a time.")
            uploads = uploads[: max(0, MAX_FILES - len(kept))]
        for upload in uploads:
            try:
                kept.append(store.store(self.uploader, upload.name, upload))
            except (Refused, Unavailable) as fault:
                faults.append(str(fault))
        self.widget.kept = kept
        if faults:
            raise ValidationError(faults)
        self.validate(kept)
        return kept
