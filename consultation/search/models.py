"""The search index, all of which can be rebuilt from the record."""

from django.db import models
from django.db.models.functions import Left

from consultation.cases import visibility
from consultation.cases.models import Case
from rulebook.models import EntryVersion, Route
from tprflow.accounts.models import Organisation, User

NAME_INDEXED = 100  # characters: an index cannot hold a very long text


class Kind(models.TextChoices):
    RULE = "rule", "Rules"
    PROPOSAL = "proposal", "Proposals"
    RESPONSE = "response", "Responses and comments"
    DECISION = "decision", "Decisions and appeals"
    MINUTES = "minutes", "Forums and minutes"
    TOVR = "tovr", "TOVRs"
    CASE = "case", "Other cases"


class Audience(models.IntegerChoices):
    """Who may read a passage besides its author, provided that they can see its case."""

    AUTHOR = 0, "Nobody"
    MANAGER = 1, "The infrastructure manager"
    EVERYONE = 2, "Everyone"


class Status(models.IntegerChoices):
    CURRENT = 0, ""
    DRAFT = 1, "Draft"
    SUPERSEDED = 2, "Superseded"


class PassageQuerySet(models.QuerySet["Passage"]):
    def visible_to(self, user: User) -> "PassageQuerySet":
        least = Audience.EVERYONE if user.is_operator else Audience.MANAGER
        found = self.filter(models.Q(audience__gte=least) | models.Q(author=user.organisation_id))
        if not user.is_operator:  # they see every case
            return found
        # PostgreSQL would answer an `Exists` here by reading every case.
        own = visibility.cases(user).filter(pk=models.OuterRef("case")).values("pk")[:1]
        return found.filter(models.Q(case=None) | models.Q(case=models.Subquery(own)))


class Passage(models.Model):
    """One search result. Whoever may read any of it may read all of it."""

    source = models.CharField(max_length=80, db_index=True)  # the `key_of` the row it comes from
    kind = models.CharField(max_length=10, choices=Kind)
    route = models.ForeignKey(Route, models.CASCADE, related_name="+")
    # Set where only those who can see the whole case may read it.
    case = models.ForeignKey(Case, models.CASCADE, null=True, related_name="+")
    version = models.OneToOneField(EntryVersion, models.CASCADE, null=True, related_name="+")
    author = models.ForeignKey(Organisation, models.CASCADE, null=True, related_name="+")
    audience = models.PositiveSmallIntegerField(choices=Audience)
    standing = models.PositiveSmallIntegerField(choices=Status, default=Status.CURRENT)
    at = models.DateTimeField(null=True)
    title = models.TextField()
    caption = models.TextField(blank=True)
    text = models.TextField(blank=True)
    url = models.TextField()
    # Folded for matching: its own number or place, every number and place in it, and other words.
    name = models.TextField(blank=True)
    labels = models.TextField(blank=True)
    words = models.TextField(blank=True)

    objects = PassageQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["kind", "id"], name="passages_by_kind"),
            models.Index(Left("name", NAME_INDEXED), name="passages_by_name"),
        ]

    def __str__(self) -> str:
        return self.title


class Bookmark(models.Model):
    """The last event that the index has taken in. Whoever writes the index locks this one row."""

    event = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return f"Event {self.event}"
