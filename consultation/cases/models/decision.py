"""A decision, its outcome for each change, the answers to objections, and appeals."""

from django.db import models
from django.urls import reverse

from consultation.cases.models.case import Case, Deadline, Statement
from consultation.cases.models.round import Position
from consultation.procedures import criteria
from proposals.models import Change, Proposal
from rulebook.content import Content
from rulebook.models import Edition, Timetable
from tprflow.accounts.models import Organisation, User


class Result(models.TextChoices):
    ACCEPT = "accept", "Accepted"
    AMEND = "amend", "Amended"
    REJECT = "reject", "Rejected"
    DEFER = "defer", "Deferred"


ADOPTED = [Result.ACCEPT, Result.AMEND]


class Decision(models.Model):
    case = models.OneToOneField(Case, models.PROTECT, related_name="decision")
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    decided_at = models.DateTimeField()
    result = models.CharField(max_length=6, choices=Result, blank=True)  # if there are no changes
    reasons = models.TextField()
    criteria = models.JSONField()  # letters, (a) to (l)
    weighing = models.TextField()
    appeal_deadline = models.OneToOneField(Deadline, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"Decision on {self.case}"

    @property
    def criteria_in_words(self) -> list[str]:
        return [criteria.label(letter) for letter in self.criteria]


class Answer(models.Model):
    """The planner's answer to one objection. It is as confidential as the objection."""

    position = models.OneToOneField(Position, models.PROTECT, related_name="answer")
    text = models.TextField()
    investigating = models.BooleanField(default=False)
    carried_forward = models.BooleanField(default=False)  # left for the next route cycle
    issued_at = models.DateTimeField(null=True)  # until then, operators do not see it

    def __str__(self) -> str:
        return f"Answer to {self.position.response.organisation}"


class Investigation(models.Model):
    decision = models.OneToOneField(Decision, models.PROTECT, related_name="investigation")
    scope = models.TextField()
    parties = models.ManyToManyField(Organisation, related_name="+")
    report_by = models.DateField()
    findings = models.TextField(blank=True)
    reported_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Joint investigation of {self.decision.case}"


class Appeal(Statement):
    class Ruling(models.TextChoices):
        UPHELD = "upheld"
        DISMISSED = "dismissed"
        WITHDRAWN = "withdrawn"

    # An appeal is in a case or against an edition. In a case it also names the decision, unless
    # it is against the answer to a TOVR, which is stored as a filing.
    case = models.ForeignKey(Case, models.PROTECT, null=True, related_name="appeals")
    decision = models.ForeignKey(Decision, models.PROTECT, null=True, related_name="appeals")
    edition = models.ForeignKey(Edition, models.PROTECT, null=True, related_name="appeals")
    changes = models.ManyToManyField(Change, related_name="+")
    grounds = models.TextField()
    lodged_at = models.DateTimeField()
    reference = models.CharField(max_length=40, blank=True)  # the panel's
    ruling = models.CharField(max_length=10, choices=Ruling, blank=True)
    determination = models.TextField(blank=True)
    determined_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["id"], condition=models.Q(ruling=""), name="open_appeals")]

    def __str__(self) -> str:
        return f"Appeal by {self.organisation}"

    @property
    def outcome_url(self) -> str:
        if self.case:
            return self.case.url_for("determine", self.pk)
        return reverse("publishing:determine", args=[self.pk])

    @property
    def subject(self) -> models.Model:
        """What its events are filed under."""
        subject = self.case.subject if self.case else self.edition
        assert subject
        return subject

    @property
    def public_reference(self) -> str:
        """The panel's reference, for anything that every operator can read."""
        return "" if self.confidential else self.reference


# The outcomes that publishing has yet to act on. A refusal matters only if the change may be in
# a book already, because it was published before an appeal or in Draft Rules.
UNSETTLED = models.Q(
    models.Q(result__in=ADOPTED)
    | models.Q(appeal__isnull=False)
    | models.Q(ruled_by__isnull=False),
    decision__isnull=False,
    superseded=False,
    is_settled=False,
)


class Outcome(models.Model):
    """What was decided for one change. An upheld appeal adds one that supersedes it.

    In a route cycle it has no decision until the Final Rules. Until then it is the planners' own
    working, and holds its own reasons.
    """

    decision = models.ForeignKey(Decision, models.PROTECT, null=True, related_name="outcomes")
    change = models.ForeignKey(Change, models.PROTECT, related_name="outcomes")
    appeal = models.ForeignKey(Appeal, models.PROTECT, null=True, related_name="outcomes")
    result = models.CharField(max_length=6, choices=Result)
    planning_s = models.IntegerField(null=True)
    content = models.JSONField(null=True)  # what the rule is to say, if it was amended
    ruled_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    reasons = models.TextField(blank=True)
    criteria = models.JSONField(default=list)
    weighing = models.TextField(blank=True)
    defer_to = models.ForeignKey(Timetable, models.PROTECT, null=True, related_name="+")
    superseded = models.BooleanField(default=False)
    is_settled = models.BooleanField(default=False)  # publishing has nothing more to do for it
    carried_to = models.ForeignKey(Proposal, models.PROTECT, null=True, related_name="carried")

    class Meta:
        ordering = ["change__number", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["change"], condition=models.Q(superseded=False), name="one_outcome_a_change"
            )
        ]
        indexes = [models.Index(fields=["id"], condition=UNSETTLED, name="unsettled")]

    def __str__(self) -> str:
        return f"Change {self.change.number} {self.get_result_display().lower()}"

    @property
    def case(self) -> Case:
        return self.change.revision.proposal.case

    @property
    def is_adopted(self) -> bool:
        return self.result in ADOPTED

    @property
    def new(self) -> Content | None:
        """What the rule is to say: as amended, as proposed, or as it was."""
        if self.content:
            return Content.from_dict(self.content)
        return self.change.new if self.is_adopted else self.change.old

    @property
    def is_unconsulted(self) -> bool:
        return self.result == Result.AMEND and self.appeal_id is None
