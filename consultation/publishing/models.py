"""What is stored about a published edition: its commentary, amendments and corrections."""

from django.db import models
from simple_history.models import HistoricalRecords

from consultation.cases.models import Outcome
from proposals.models import Change
from rulebook.content import Content
from rulebook.models import Edition, Entry, Timetable
from tprflow.accounts.history import Tracked
from tprflow.accounts.models import Organisation, User
from tprflow.documents.models import Document


class Letterhead(Tracked):
    """The issuer's part of every commentary. There is one row, once an admin has saved it."""

    issuer = models.CharField(max_length=200)
    address = models.TextField(blank=True)
    signatory = models.CharField(max_length=200, blank=True)
    signatory_role = models.CharField(max_length=200, blank=True)
    contact = models.TextField(blank=True)
    opening = models.TextField(blank=True)
    responding = models.TextField(blank=True)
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
            responding=(
                "You may object to any part of these rules, changed or not, and propose changes "
                "of your own. Respond on screen, or fill in the response spreadsheet and upload it."
            ),
            appeals=(
                "A Timetable Participant that disputes a decision, and has kept its right of "
                "appeal, can take it to a Timetabling Panel under Condition D5. The appeal goes to "
                "the Access Disputes Secretary."
            ),
        )


class Publication(models.Model):
    edition = models.OneToOneField(Edition, models.PROTECT, related_name="publication")
    published_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    published_at = models.DateTimeField()
    commentary = models.OneToOneField(Document, models.PROTECT, related_name="+")
    # For an edition that can be appealed as a whole. Final Rules follow their milestone instead.
    appeals_close_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return str(self.edition)


class DateCorrection(models.Model):
    """A change to the date from which a published edition is in force."""

    edition = models.ForeignKey(Edition, models.PROTECT, related_name="corrections")
    was = models.DateField()
    in_force_on = models.DateField()
    reason = models.TextField()
    corrected_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    corrected_at = models.DateTimeField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Correction of {self.edition}"


class Amendment(models.Model):
    """One published difference and its cause. An amendment to an SRT has no entry.

    It has no outcome in Draft Rules, or where Final Rules undo a draft change that was withdrawn.
    """

    edition = models.ForeignKey(Edition, models.PROTECT, related_name="amendments")
    change = models.ForeignKey(Change, models.PROTECT, related_name="amendments")
    outcome = models.ForeignKey(Outcome, models.PROTECT, null=True, related_name="amendments")
    entry = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="amendments")
    before = models.JSONField(null=True)
    after = models.JSONField(null=True)
    confirms_draft = models.BooleanField(default=False)  # `before` is then from before the draft
    carried_from = models.ForeignKey(Edition, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.change} in {self.edition}"

    @property
    def old(self) -> Content | None:
        return Content.from_dict(self.before) if self.before else None

    @property
    def new(self) -> Content | None:
        return Content.from_dict(self.after) if self.after else None


class Carry(models.Model):
    """An amendment that has still to be made in a later timetable's existing book."""

    source = models.ForeignKey(Amendment, models.PROTECT, related_name="+")
    timetable = models.ForeignKey(Timetable, models.PROTECT, related_name="+")
    expected = models.JSONField(null=True)  # what that book should say if nothing else changed it
    is_settled = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"{self.source}, for {self.timetable}"


class Clearance(models.Model):
    """A settled clash: the change is published over the rule, or gives way to Draft Rules."""

    over = models.CharField(max_length=64, unique=True)  # a digest of the clash as it was seen

    def __str__(self) -> str:
        return self.over
