from datetime import timedelta
from typing import ClassVar, Self

from django.db import models
from django.db.models import Q, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone

from tprflow.accounts.models import User
from tprflow.files.models import StoredFile

SILENCE = timedelta(seconds=20)  # a load that writes nothing for this long has been killed


class Load(models.Model):
    """One reading of a Bplan or CIF file. Its rows count from the moment that it is done."""

    class Kind(models.TextChoices):
        BPLAN = "bplan", "Bplan"
        CIF = "cif", "CIF"

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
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
    counts = models.JSONField(default=dict)
    notes = models.JSONField(default=list)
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
