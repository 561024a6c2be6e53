"""Field history that names its actor in tasks and commands as well as in requests."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import models
from simple_history.models import HistoricalRecords

from tprflow import clock


class Tracked(models.Model):
    """A model with django-simple-history records. Write it with `save_as` and `delete_as`."""

    history: Any

    class Meta:
        abstract = True

    def save_as(self, actor: AbstractBaseUser) -> None:
        self._sign(actor)
        self.save()

    def delete_as(self, actor: AbstractBaseUser) -> None:
        self._sign(actor)
        self.delete()

    def _sign(self, actor: AbstractBaseUser) -> None:
        self._history_user = actor
        self._history_date = clock.now()


class QuietRecords(HistoricalRecords):
    """Keeps no record of a save that touches only excluded fields, such as each sign-in makes."""

    def post_save(self, *args: Any, update_fields: frozenset[str] | None, **more: Any) -> None:
        if not (update_fields and update_fields.issubset(self.excluded_fields)):
            super().post_save(*args, **more)


@dataclass(frozen=True)
class FieldChange:
    at: datetime
    actor: str
    what: str
    field: str
    old: str
    new: str


def field_changes(records: list[Any], what: str, fields: list[str]) -> list[FieldChange]:
    """Each change to the named fields across one object's historical records, oldest first."""
    changes = []
    before = dict.fromkeys(fields, "")
    for record in sorted(records, key=lambda record: record.history_id):
        gone = record.history_type == "-"
        after = {name: "" if gone else _shown(record, name) for name in fields}
        for name in fields:
            if after[name] != before[name]:
                label = str(record._meta.get_field(name).verbose_name)
                at, actor = record.history_date, str(record.history_user)
                changes.append(FieldChange(at, actor, what, label, before[name], after[name]))
        before = after
    return changes


def _shown(record: Any, name: str) -> str:
    if display := getattr(record, f"get_{name}_display", None):
        return str(display())
    if show := getattr(record.instance_type, f"show_{name}", None):
        return str(show(getattr(record, name)))
    value = getattr(record, name)
    return "" if value is None else str(value)
