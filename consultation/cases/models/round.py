"""A round of consultation: who was asked, what each sent back, and its position on each change."""

from datetime import datetime

from django.db import models

from consultation.cases.models.case import Case, Deadline, Statement
from proposals.models import Change, Revision
from rulebook.models import Edition, EntryVersion
from tprflow.accounts.models import Organisation, User
from tprflow.mail.models import Message


class Round(models.Model):
    """One notice to a set of organisations: of one revision, or of a whole draft edition."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="rounds")
    revision = models.OneToOneField(Revision, models.PROTECT, null=True, related_name="round")
    edition = models.OneToOneField(Edition, models.PROTECT, null=True, related_name="round")
    sent_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    sent_at = models.DateTimeField()
    supported = models.BooleanField(null=True)  # stated for an operator's proposal (3.4.4.5)
    comments = models.TextField(blank=True)
    omission = models.TextField(blank=True)  # why an operator that runs there is not notified
    emergency = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Notice of {self.revision or self.edition or self.case}"

    @property
    def changes(self) -> list[Change]:
        return list(self.revision.changes.all()) if self.revision else []


class Consultee(models.Model):
    """One organisation in one round."""

    class Standing(models.TextChoices):
        AWAITED = "awaited", "No response yet"
        ANSWERED = "answered", "Responded in time"
        DEEMED = "deemed", "Deemed to agree"
        SILENT = "silent", "No response"
        FORFEITED = "forfeited", "No response, and no right of appeal"
        UNNOTIFIED = "unnotified", "Silent, but no notice reached it"

    round = models.ForeignKey(Round, models.PROTECT, related_name="consultees")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    deadline = models.OneToOneField(Deadline, models.PROTECT, related_name="consultee")
    notices = models.ManyToManyField(Message, related_name="+")
    standing = models.CharField(max_length=12, choices=Standing, default=Standing.AWAITED)

    class Meta:
        ordering = ["organisation__name"]
        constraints = [
            models.UniqueConstraint(fields=["round", "organisation"], name="consulted_once_a_round")
        ]
        indexes = [
            models.Index(
                fields=["standing", "organisation"],
                condition=models.Q(standing__in=["unnotified", "forfeited"]),
                name="rare_standings",
            )
        ]

    def __str__(self) -> str:
        return str(self.organisation)

    @property
    def notice_left_at(self) -> datetime | None:
        """When the first copy of its notice left, counting only those for its present deadline."""
        since = self.deadline.set_at
        recent = (one for one in self.notices.all() if one.queued_at >= since)
        left = (one.delivered_at for one in recent if one.delivered_at)
        return min(left, default=None)

    @property
    def is_unreached(self) -> bool:
        """Its response is awaited, but no notice has left for it and none is about to."""
        if self.standing != self.Standing.AWAITED or self.deadline.ended_at or self.notice_left_at:
            return False
        return not any(one.is_waiting and not one.error for one in self.notices.all())

    @property
    def current_response(self) -> "Response | None":
        """The response that counts: the last one in time, or the last of all if none was."""
        newest_first = list(self.responses.all())[::-1]
        return next((one for one in newest_first if not one.is_late), self.last_response)

    @property
    def last_response(self) -> "Response | None":
        return next(reversed(list(self.responses.all())), None)

    @property
    def standing_responses(self) -> "list[Response]":
        """The response that counts, and then any late one that followed it."""
        return [one for one in dict.fromkeys([self.current_response, self.last_response]) if one]


class Response(Statement):
    """Positions sent together. A later position supersedes an earlier one; both stay."""

    consultee = models.ForeignKey(Consultee, models.PROTECT, related_name="responses")
    received_at = models.DateTimeField()
    is_late = models.BooleanField()
    sender = models.CharField(max_length=200, blank=True)  # who wrote it, if a planner typed it
    # False for what release 0.1.0 stored, whose forms could clear the confidential tick unseen.
    is_confidentiality_chosen = models.BooleanField(default=False)

    class Meta:
        ordering = ["received_at", "pk"]
        indexes = [
            models.Index(fields=["consultee"], condition=models.Q(is_late=True), name="late")
        ]

    def __str__(self) -> str:
        return f"Response of {self.organisation}"


class Verdict(models.TextChoices):
    AGREE = "agree", "Agrees"
    COUNTER = "counter", "Counter-proposes"
    OBJECT = "object", "Objects"
    INVESTIGATE = "investigate", "Asks for a joint investigation"
    # Only where a limit's own verdicts name them.
    EXTEND = "extend", "Asks for more time"
    REVISED = "revised", "Submits a revised Access Proposal"
    ACCEPT = "accept", "Accepts"
    DISPUTE = "dispute", "Disputes"


class Position(models.Model):
    """One organisation's answer: on a change, on an entry left alone, or on a case with neither."""

    response = models.ForeignKey(Response, models.PROTECT, related_name="positions")
    change = models.ForeignKey(Change, models.PROTECT, null=True, related_name="positions")
    unchanged = models.ForeignKey(EntryVersion, models.PROTECT, null=True, related_name="+")
    verdict = models.CharField(max_length=12, choices=Verdict)
    counter_s = models.IntegerField(null=True)
    reasons = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["response", "change"], name="one_position_a_change")
        ]

    def __str__(self) -> str:
        return self.get_verdict_display()

    def supersedes(self, earlier: "Position") -> bool:
        """A later position replaces an earlier one, unless only the earlier one came in time."""
        is_beside = self.response.is_late and not earlier.response.is_late
        return not (is_beside and self.change_id == earlier.change_id)

    @property
    def is_objection(self) -> bool:
        return self.verdict not in (Verdict.AGREE, Verdict.ACCEPT, Verdict.REVISED)
