from django.db import models

from rulebook.content import Content
from rulebook.models import Edition
from rulebook.network.models.load import Loaded
from rulebook.srt import SrtKey


class Srt(Loaded):
    """One dated version of a sectional running time. No seconds means withdrawn from that date.

    It was agreed here if no load added it. Once it has counted it is never deleted.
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
