"""A TOVR's train, and the SRTs that it lacks."""

from django.db import models
from simple_history.models import HistoricalRecords

from consultation.cases.models import Case
from proposals.methodology.limits import Rounding
from rulebook.network.journeys import TimingPoint
from rulebook.srt import SrtKey
from tprflow.accounts.history import Tracked


class Tovr(models.Model):
    """The train. All of it is private to its operator and the planners."""

    case = models.OneToOneField(Case, models.PROTECT, related_name="tovr")
    headcode = models.CharField(max_length=4)
    is_permanent = models.BooleanField()
    is_a4c = models.BooleanField()
    starts_on = models.DateField()
    ends_on = models.DateField()
    must_run_on = models.DateField(null=True)
    timing_load = models.CharField(max_length=60)
    stops = models.JSONField()  # each timing point's place, movement and line

    def __str__(self) -> str:
        return self.headcode

    @property
    def points(self) -> list[TimingPoint]:
        return [TimingPoint(*one) for one in self.stops]


class MissingSrt(Tracked):
    """An SRT that the train lacked, with the values proposed for it and the one agreed."""

    tovr = models.ForeignKey(Tovr, models.PROTECT, related_name="missing")
    srt = models.JSONField()
    technical_s = models.IntegerField("technical value in seconds", null=True)
    planning_s = models.IntegerField("planning value in seconds", null=True)
    agreed_s = models.IntegerField("agreed value in seconds", null=True)
    history = HistoricalRecords()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.key)

    @property
    def key(self) -> SrtKey:
        return SrtKey(**self.srt)

    @property
    def rounding(self) -> Rounding | None:
        if self.technical_s is None or self.planning_s is None:
            return None
        return Rounding(self.technical_s, self.planning_s)
