from django.db import models
from simple_history.models import HistoricalRecords

from consultation.cases.models import Outcome
from rulebook.content import Content
from rulebook.models import Edition, Entry
from tprflow.accounts.history import Tracked
from tprflow.accounts.models import Organisation, User
from tprflow.files.models import StoredFile


class Letterhead(Tracked):
    """The issuer's part of every commentary. There is one row, once an admin has saved it."""

    issuer = models.CharField(max_length=200)
    address = models.TextField(blank=True)
    signatory = models.CharField(max_length=200, blank=True)
    signatory_role = models.CharField(max_length=200, blank=True)
    contact = models.TextField(blank=True)
    opening = models.TextField(blank=True)
    appeals = models.TextField(blank=True)
    history = HistoricalRecords()

    def __str__(self) -> str:
        return self.issuer

    @classmethod
    def in_use(cls) -> "Letterhead":
        return cls.objects.first() or cls(
            issuer=Organisation.infrastructure_manager().name,
            signatory_role="Operational Planning Manager",
            opening="Please read it with the rule book, which governs if the two differ.",
            appeals=(
                "A Timetable Participant that disputes a decision listed above, and has kept its "
                "right of appeal, can take it to a Timetabling Panel under Condition D5. The "
                "appeal goes to the Access Disputes Secretary, and time runs from the day that "
                "the decision was notified, not from this note."
            ),
        )


class Publication(models.Model):
    """An edition's issue. The letter is frozen here as HTML; its PDF follows from that alone."""

    edition = models.OneToOneField(Edition, models.PROTECT, related_name="publication")
    published_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    published_at = models.DateTimeField()
    letter = models.TextField()
    commentary = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return str(self.edition)


class Amendment(models.Model):
    """One published difference and its cause. An SRT has no entry."""

    edition = models.ForeignKey(Edition, models.PROTECT, related_name="amendments")
    outcome = models.OneToOneField(Outcome, models.PROTECT, related_name="amendment")
    entry = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="amendments")
    before = models.JSONField(null=True)
    after = models.JSONField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.outcome} in {self.edition}"

    @property
    def old(self) -> Content | None:
        return Content.from_dict(self.before) if self.before else None

    @property
    def new(self) -> Content | None:
        return Content.from_dict(self.after) if self.after else None


class Clearance(models.Model):
    """Leave to publish an outcome over a rule that has changed since it was written."""

    outcome = models.ForeignKey(Outcome, models.PROTECT, related_name="clearances")
    over = models.CharField(max_length=64)  # a digest of the rule as the person saw it

    def __str__(self) -> str:
        return f"Clearance of {self.outcome}"
