"""Routes, timetables, and the editions of each route's book with their entries."""

from functools import cached_property

from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from simple_history.models import HistoricalRecords

from rulebook.content import Content
from tprflow.accounts.history import Tracked
from tprflow.accounts.models import Organisation, User
from tprflow.errors import NotAllowed
from tprflow.files.models import StoredFile


class Route(Tracked):
    name = models.CharField(max_length=80)
    slug = models.SlugField(max_length=80, unique=True)  # in addresses; a new name leaves it alone
    series = models.CharField("proposal series", max_length=8, unique=True)
    planners = models.ManyToManyField(User, related_name="routes")
    operators = models.ManyToManyField(Organisation, related_name="routes")
    history = HistoricalRecords()

    class Meta:
        ordering = ["name"]
        indexes = [models.Index(Lower("name"), name="routes_by_name")]

    def __str__(self) -> str:
        return self.name

    def is_planned_by(self, user: User) -> bool:
        """Prefetch the user's routes before asking this of many routes."""
        return user.is_planner and self in user.routes.all()

    def require_planner(self, user: User, to: str) -> None:
        if not self.is_planned_by(user):
            raise NotAllowed(f"Only a planner for the {self} route can {to}.")


class Timetable(models.Model):
    class Period(models.TextChoices):
        PRINCIPAL = "principal"  # from the December before; versions 1 and 2
        SUBSIDIARY = "subsidiary"  # from May; versions 3 and 4

    year = models.PositiveSmallIntegerField()
    period = models.CharField(max_length=10, choices=Period)

    class Meta:
        ordering = ["year", "period"]
        constraints = [models.UniqueConstraint(fields=["year", "period"], name="one_timetable")]

    def __str__(self) -> str:
        return f"{self.year} {self.get_period_display()}"

    @property
    def order(self) -> tuple[int, str]:
        return (self.year, self.period)

    @property
    def draft_version(self) -> int:
        return 1 if self.period == self.Period.PRINCIPAL else 3

    def following(self) -> "Timetable":
        if self.period == self.Period.PRINCIPAL:
            year, period = self.year, self.Period.SUBSIDIARY
        else:
            year, period = self.year + 1, self.Period.PRINCIPAL
        return Timetable.objects.get_or_create(year=year, period=period)[0]


class Edition(models.Model):
    """One version of one route's book.

    It never changes, unless it is an imported baseline on which no other edition is based.
    """

    class Kind(models.TextChoices):
        BASELINE = "baseline", "Imported baseline"
        DRAFT = "draft", "Draft Rules"
        FINAL = "final", "Final Rules"
        AMENDED = "amended", "Amended edition"

    route = models.ForeignKey(Route, models.PROTECT, related_name="editions")
    timetable = models.ForeignKey(Timetable, models.PROTECT, related_name="editions")
    major = models.PositiveSmallIntegerField()
    minor = models.PositiveSmallIntegerField()
    kind = models.CharField(max_length=10, choices=Kind)
    based_on = models.ForeignKey("self", models.PROTECT, null=True, related_name="successors")
    published_on = models.DateField(null=True)  # unknown for a baseline with no date in its header
    # The date that it was issued with, or corrected to. Draft Rules hold their timetable's first
    # day and a baseline holds none, so read it through `consultation.cases.dates.in_force`.
    in_force_on = models.DateField(null=True)

    class Meta:
        ordering = ["timetable__year", "major", "minor"]
        constraints = [
            models.UniqueConstraint(
                fields=["route", "timetable", "major", "minor"], name="one_edition_a_version"
            )
        ]

    def __str__(self) -> str:
        return f"{self.route} {self.timetable.year} version {self.version}"

    def get_absolute_url(self) -> str:
        return reverse("rulebook:edition", args=self.address)

    @property
    def version(self) -> str:
        return f"{self.major}.{self.minor}"

    @property
    def order(self) -> tuple[int, int, int]:
        return (self.timetable.year, self.major, self.minor)

    @property
    def is_draft(self) -> bool:
        """Versions 1 and 3 are Draft Rules, issued here or imported. 2 and 4 are Final Rules."""
        return self.major in (1, 3)

    @property
    def title(self) -> str:
        period = self.timetable.get_period_display()
        rules = "Draft" if self.is_draft else "Final"
        if self.minor and self.kind != self.Kind.DRAFT:
            rules = f"Amended {rules}"
        return f"{rules} Rules for {period} Change Timetable {self.timetable.year}"

    @property
    def address(self) -> tuple[str, int, str]:
        return (self.route.slug, self.timetable.year, self.version)


class RuleImport(models.Model):
    """A record of the file that a baseline edition was imported from, and by whom."""

    edition = models.ForeignKey(Edition, models.PROTECT, related_name="imports")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    imported_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    imported_at = models.DateTimeField()
    # The ids of the versions that the edition held before, in order, so that this can be undone.
    # It is empty if this import made the edition, and null if that was not recorded.
    versions_before = models.JSONField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.file.name


class Entry(models.Model):
    """The identity of a row, footnote or paragraph, which lasts across editions."""

    route = models.ForeignKey(Route, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"Entry {self.pk}"


class EntryVersion(models.Model):
    """What an entry said at one time. It has the fields of `Content`, and never changes."""

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="versions")
    source = models.ForeignKey(RuleImport, models.PROTECT, null=True, related_name="+")
    kind = models.CharField(max_length=30)
    section = models.TextField()
    section_title = models.TextField()
    line_of_route = models.TextField()
    line_name = models.TextField()
    location = models.TextField()
    table = models.TextField()
    columns = models.JSONField()
    cells = models.JSONField()
    seconds = models.IntegerField(null=True)
    words = models.TextField()  # all of the above, folded for searching

    def __str__(self) -> str:
        return " | ".join(self.cells)

    @cached_property
    def content(self) -> Content:
        return Content.from_dict({name: getattr(self, name) for name in Content.__annotations__})


class Placement(models.Model):
    """An entry's version and position in one edition."""

    edition = models.ForeignKey(Edition, models.PROTECT, related_name="placements", db_index=False)
    entry = models.ForeignKey(Entry, models.PROTECT, related_name="placements")
    version = models.ForeignKey(EntryVersion, models.PROTECT, related_name="placements")
    position = models.PositiveIntegerField()

    class Meta:
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint(fields=["edition", "entry"], name="entry_once_an_edition"),
            models.UniqueConstraint(fields=["edition", "position"], name="one_entry_a_position"),
        ]

    def __str__(self) -> str:
        return f"{self.entry} in {self.edition}"


class Contents(models.Model):
    """An edition's stored table of contents. `rulebook.contents` reads and writes it."""

    edition = models.OneToOneField(Edition, models.CASCADE, related_name="+")
    stretches = models.JSONField()

    def __str__(self) -> str:
        return f"Contents of {self.edition}"
