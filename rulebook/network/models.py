"""Loads of Bplan and CIF, the places, links and running times in them, and location matches."""

from datetime import timedelta
from typing import ClassVar, Self

from django.db import models
from django.db.models import Q, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone

from rulebook.content import Content
from rulebook.models import Edition, Route
from rulebook.srt import SrtKey
from tprflow.accounts.models import User
from tprflow.files.models import StoredFile

SILENCE = timedelta(seconds=20)  # a load that writes nothing for this long has been killed


class Load(models.Model):
    """One import of a Bplan or CIF file. Its rows become visible when it is done."""

    class Kind(models.TextChoices):
        BPLAN = "bplan", "Bplan"
        CIF = "cif", "CIF"

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        HELD = "held"  # read and written, but waiting for a person to accept it
        DONE = "done"
        FAILED = "failed"

    kind = models.CharField(max_length=10, choices=Kind)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    number = models.PositiveIntegerField(default=0)  # one more than the last done of its kind
    name = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    started_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    started_at = models.DateTimeField()
    attempt = models.PositiveIntegerField(default=0)
    heard_at = models.DateTimeField(null=True)  # by the machine's clock, which the demo cannot move
    reference = models.CharField(max_length=20, blank=True)  # what the next CIF update must follow
    extracted_on = models.DateField(null=True)  # the day that a CIF file's header gives
    counts = models.JSONField(default=dict)
    notes = models.JSONField(default=list)
    warning = models.TextField(blank=True, db_default="")  # why it needs a confirmation
    error = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["kind"], condition=Q(state="running"), name="one_running_load_a_kind"
            )
        ]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def done(cls, kind: str) -> models.QuerySet["Load"]:
        """Newest first."""
        return cls.objects.filter(kind=kind, state=cls.State.DONE).order_by("-number")

    @classmethod
    def last_number(cls, kind: str) -> int:
        return cls.done(kind).values_list("number", flat=True).first() or 0

    @property
    def is_alive(self) -> bool:
        recent = self.heard_at is not None and self.heard_at > timezone.now() - SILENCE
        return self.state == self.State.RUNNING and recent

    @property
    def is_under_way(self) -> bool:
        """An upload is taken up again if its worker dies. A killed command is not."""
        unfinished = self.state in (self.State.WAITING, self.State.RUNNING)
        return unfinished and (self.file_id is not None or self.is_alive)

    @property
    def tally(self) -> str:
        return ", ".join(f"{kind} {number:,}" for kind, number in sorted(self.counts.items()))


class Loaded(models.Model):
    """A row that one load added and a later one may have removed, by the loads' numbers.

    Both marks take effect only when their load is done, so one small write switches everything.
    """

    LOADED_FROM: ClassVar[str] = Load.Kind.BPLAN

    added_in = models.PositiveIntegerField(default=0)
    removed_in = models.PositiveIntegerField(null=True)

    class Meta:
        abstract = True

    @classmethod
    def ever(cls) -> models.QuerySet[Self]:
        return cls._default_manager.filter(added_in__lte=cls._last_load())

    @classmethod
    def current(cls) -> models.QuerySet[Self]:
        return cls.ever().filter(Q(removed_in=None) | Q(removed_in__gt=cls._last_load()))

    @classmethod
    def _last_load(cls) -> Coalesce:
        last = Subquery(Load.done(cls.LOADED_FROM).values("number")[:1])
        return Coalesce(last, 0, output_field=models.IntegerField())


class Named(Loaded):
    tiploc = models.CharField(max_length=80, db_index=True)
    name = models.TextField()
    words = models.TextField(db_index=True)  # the name, folded for searching

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.name} [{self.tiploc}]"


class Place(Named):
    """A Bplan location."""


class CifPlace(Named):
    """A location as CIF names it, for where Bplan does not."""

    LOADED_FROM = Load.Kind.CIF


class Link(Loaded):
    origin = models.CharField(max_length=80)
    destination = models.CharField(max_length=80, db_index=True)
    line = models.CharField(max_length=20)
    valid_from = models.DateField()
    valid_to = models.DateField(null=True)
    metres = models.IntegerField(null=True)

    class Meta:
        indexes = [models.Index(fields=["origin", "destination"], name="links_by_ends")]

    def __str__(self) -> str:
        return f"{self.origin} to {self.destination} {self.line}".strip()

    @classmethod
    def railway(cls) -> models.QuerySet["Link"]:
        return cls.current().exclude(line="BUS")


class TimingLoad(Loaded):
    """`power`, `cif_load` and `top_speed` are how a CIF schedule describes it."""

    name = models.CharField(max_length=60, db_index=True)
    description = models.TextField()
    power = models.TextField()
    cif_load = models.TextField()
    top_speed = models.IntegerField(null=True)

    def __str__(self) -> str:
        return f"{self.description} [{self.name}]"


class Match(models.Model):
    """The TIPLOCs that a person has confirmed for a location in a route's book."""

    route = models.ForeignKey(Route, models.PROTECT, related_name="+")
    location = models.TextField()
    words = models.TextField()  # folded, so that Jn and Junction share a match
    tiplocs = models.JSONField()
    confirmed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    confirmed_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["route", "words"], name="one_match_a_place")]

    def __str__(self) -> str:
        return self.location


class Srt(Loaded):
    """One dated version of a sectional running time. With no seconds, it records a withdrawal.

    A version that no load added was agreed here. Versions are kept for good, as the history.
    """

    origin = models.CharField(max_length=80)
    destination = models.CharField(max_length=80)
    line = models.CharField(max_length=20)
    timing_load = models.CharField(max_length=60)
    starts = models.CharField(max_length=4)
    ends = models.CharField(max_length=4)
    seconds = models.IntegerField(null=True)
    valid_from = models.DateField()
    valid_to = models.DateField(null=True)
    edition = models.ForeignKey(
        Edition, models.PROTECT, null=True, related_name="srts", db_index=False
    )
    cause = models.TextField(db_default="")
    cause_url = models.TextField(db_default="")
    agreed_after = models.PositiveIntegerField(null=True)  # the last Bplan load at the time

    class Meta:
        indexes = [
            models.Index(fields=["origin", "destination"], name="srts_by_link"),
            models.Index(fields=["edition"], condition=models.Q(added_in=0), name="agreed_srts"),
        ]

    def __str__(self) -> str:
        return str(self.key)

    @property
    def key(self) -> SrtKey:
        return SrtKey(*(getattr(self, name) for name in SrtKey.__annotations__))

    @property
    def content(self) -> Content | None:
        return None if self.seconds is None else self.key.as_row(self.seconds)

    @property
    def is_agreed(self) -> bool:
        return not self.added_in
