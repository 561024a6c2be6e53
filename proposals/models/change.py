"""A change: one proposed addition, amendment or deletion."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.db import models
from simple_history.models import HistoricalRecords

from proposals.methodology import limits
from proposals.models.proposal import Revision
from rulebook.content import Content, Kind
from rulebook.models import Entry, EntryVersion
from rulebook.network.models import Srt
from rulebook.notation import Value
from rulebook.srt import SrtKey
from tprflow.accounts.history import Tracked
from tprflow.errors import Refused


class Action(models.TextChoices):
    ADD = "add"
    AMEND = "amend"
    DELETE = "delete"


class ChangeManager(models.Manager["Change"]):
    def get_queryset(self) -> models.QuerySet["Change"]:
        return super().get_queryset().select_related("base")


class Change(Tracked):
    """One addition, amendment or deletion, of an entry or of a sectional running time (SRT)."""

    revision = models.ForeignKey(Revision, models.CASCADE, related_name="changes")
    number = models.PositiveIntegerField()  # the same in every revision
    action = models.CharField(max_length=6, choices=Action)

    base = models.ForeignKey(EntryVersion, models.PROTECT, null=True, related_name="changes")
    after = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+")
    content = models.JSONField("wording", null=True)
    footnotes = models.JSONField(default=list)  # those that its marks referred to at the time
    column = models.PositiveSmallIntegerField(null=True)  # the cell that holds the planning value

    srt = models.JSONField("running time", null=True)
    # The running time's places, as they were named when it was written. No digest includes this.
    link_name = models.TextField(default="", editable=False)
    base_srt = models.ForeignKey(Srt, models.PROTECT, null=True, related_name="+")

    touches = models.CharField(max_length=300, blank=True, db_index=True)  # `target`, for queries

    # For an SRT that is not in the register, the current value is as the proposer states it.
    current_s = models.IntegerField("current value in seconds", null=True)
    technical_s = models.IntegerField("technical value in seconds", null=True)
    planning_s = models.IntegerField("planning value in seconds", null=True)
    calculation = models.JSONField(null=True)
    calculated_s = models.IntegerField(null=True)  # the planning value that the calculation gave
    departure = models.TextField("reason for departing from the method", blank=True)
    reason = models.TextField(blank=True)
    history = HistoricalRecords()

    objects = ChangeManager()

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["revision", "number"], name="one_change_a_number")
        ]

    def __str__(self) -> str:
        noun = "running time" if self.srt else self.subject.kind.label
        return f"{self.subject.place_name}: {self.action} {noun}"

    @staticmethod
    def show_content(content: dict[str, Any] | None) -> str:
        return Content.from_dict(content).in_one_line if content else ""

    @staticmethod
    def show_srt(key: dict[str, str] | None) -> str:
        return str(SrtKey(**key)) if key else ""

    @property
    def key(self) -> SrtKey | None:
        return SrtKey(**self.srt) if self.srt else None

    @property
    def target(self) -> SrtKey | int | None:
        """The SRT key or entry id that it changes. This is None for a new entry."""
        return self.key or (self.base.entry_id if self.base else None)

    @property
    def old(self) -> Content | None:
        if self.key:
            return self._row(self.key, self.current_s) if self.action != Action.ADD else None
        return self.base.content if self.base else None

    @property
    def new(self) -> Content | None:
        if self.action == Action.DELETE:
            return None
        if self.key:
            return self._row(self.key, self.planning_s)
        return Content.from_dict(self.content or {})

    @property
    def subject(self) -> Content:
        either = self.new or self.old
        assert either
        return either

    @property
    def is_worded(self) -> bool:
        """Whether it is a row whose times are in bands or among words, with no one value cell."""
        return not self.srt and self.column is None and self.subject.kind.is_row

    @property
    def rounding(self) -> limits.Rounding | None:
        if self.technical_s is None or self.planning_s is None:
            return None
        return limits.Rounding(self.technical_s, self.planning_s)

    @property
    def basis(self) -> limits.Basis:
        if self.srt:
            return limits.Basis.SRT
        return limits.Basis.DWELL if self.subject.kind is Kind.DWELL else limits.Basis.MINIMUM

    @property
    def is_increase(self) -> bool:
        # A new dwell rule replaces the half minute that applied without one.
        assumed = (self.calculation or {}).get("current_s")
        was = assumed if self.current_s is None else self.current_s
        return self.planning_s is not None and was is not None and self.planning_s > was

    @property
    def method_s(self) -> int | None:
        """The planning value that the national method gives."""
        if self.calculated_s is not None or self.technical_s is None:
            return self.calculated_s
        return limits.planning_value(self.basis, self.technical_s)

    @property
    def is_below_floor(self) -> bool:
        return self.would_be_below_floor(self.planning_s)

    def would_be_below_floor(self, planning_s: int | None) -> bool:
        if planning_s is None or self.technical_s is None:
            return False
        return limits.is_below_floor(self.basis, self.technical_s, planning_s, self.calculated_s)

    def require_possible(self, planning_s: int, *, field: str) -> None:
        limits.require_half_minutes(planning_s, field=field)
        if planning_s < 0 and (self.srt or self.subject.kind not in (Kind.ADJUSTMENT, Kind.ROW)):
            raise Refused("Only an adjustment can be negative.", field=field)

    def _row(self, key: SrtKey, seconds: int | None) -> Content:
        return replace(key.as_row(seconds), location=self.link_name or key.link)

    def reworded(self, planning_s: int | None, cells: Sequence[str] | None = None) -> Content:
        """The proposed entry with another planning value, other words, or both."""
        if self.key:
            return self._row(self.key, planning_s)
        worded = replace(self.subject, cells=tuple(cells or self.subject.cells))
        if self.column is None or planning_s is None:
            return worded.reread(self.subject)
        value = self.subject.values.get(self.column, Value(0))
        return worded.with_value(self.column, replace(value, seconds=planning_s))


def changes_of(revision_ids: list[int]) -> list[Change]:
    return list(Change.objects.filter(revision__in=revision_ids))
