from django.db import models

from rulebook.content import Content
from rulebook.models import Edition
from rulebook.srt import SrtKey


class Srt(models.Model):
    """One dated version of a sectional running time. No seconds means withdrawn from that date."""

    origin = models.CharField(max_length=80)
    destination = models.CharField(max_length=80)
    line = models.CharField(max_length=20)
    timing_load = models.CharField(max_length=60)
    starts = models.CharField(max_length=4)
    ends = models.CharField(max_length=4)
    seconds = models.IntegerField(null=True)
    valid_from = models.DateField()
    edition = models.ForeignKey(Edition, models.PROTECT, null=True, related_name="srts")

    class Meta:
        indexes = [models.Index(fields=["origin", "destination"], name="srts_by_link")]

    def __str__(self) -> str:
        return str(self.key)

    @property
    def key(self) -> SrtKey:
        return SrtKey(*(getattr(self, name) for name in SrtKey.__annotations__))

    @property
    def content(self) -> Content | None:
        return None if self.seconds is None else self.key.as_row(self.seconds)
