from django.db import models

from rulebook.models import Route
from rulebook.network.models.load import Load, Loaded
from tprflow.accounts.models import User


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
