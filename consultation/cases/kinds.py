"""The kinds of case. Whatever differs between them, beyond their step tables, belongs here.

Each procedure's table names one of these classes, or a subclass, as its `kind`, and `case.kind`
is an instance of it. A request procedure with rules of its own subclasses `RequestKind` in its
own app. `CaseQuerySet` selects cases by kind.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db.models import F, Q, QuerySet
from django.urls import reverse

from consultation.cases.display.timeline import TimelineStep, steps_by_filing, steps_by_limit
from consultation.cases.models import Answer, Appeal, Case, Decision, Outcome, Round
from consultation.cases.services import outcomes
from consultation.cases.workflow import parties
from consultation.procedures.questions import Question
from proposals.models import Change
from rulebook.models import Edition
from tprflow import clock
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import digest, record
from tprflow.files.models import StoredFile


class CaseKind:
    """What every kind of case provides."""

    is_proposal = False
    is_request = False
    #: Whether it is a proposal that the twice-yearly cycle decides.
    is_cycle_proposal = False
    #: The URL namespace of its pages, apart from the procedure's `own_pages`.
    url_namespace = "cases"
    #: The name of the mail template that asks an operator to respond.
    notice_template = "notice"
    #: The template of the buttons for its own steps, on its page.
    buttons_template = "consultation/cases/buttons.html"
    #: The clause under which silence is agreement, if that is not the clause of the time limit.
    deeming_clause = ""
    #: Whether people are reminded before a period lapses at one of the cycle's milestones.
    reminds_of_milestones = False

    def __init__(self, case: Case) -> None:
        self.case = case

    @property
    def respond_label(self) -> str:
        """The words on the button by which an operator responds."""
        return "Respond"

    @property
    def public_name(self) -> str:
        """A name to go beside its number, if it has one that every operator may read."""
        return ""

    def url_for(self, page: str, *parts: object) -> str:
        """The address of one of the case's pages or steps."""
        name = self.case.procedure.own_pages.get(page, f"{self.url_namespace}:{page}")
        return reverse(name, args=[self.case.proposal_id or self.case.pk, *parts])

    def description(self, *, shared: bool = False) -> str:
        """The case in a list of tasks. With `shared`, it says only what any consultee may know."""
        return str(self.case)

    def author(self) -> User | None:
        """The person who began the case."""
        return None

    def changes(self) -> QuerySet[Change]:
        """The changes that it is decided on. A case that has none is decided as a whole."""
        return Change.objects.none()

    def members(self) -> QuerySet[Case]:
        """The other cases that it decides."""
        return Case.objects.none()

    def editions(self) -> QuerySet[Edition]:
        """The editions that it has issued."""
        return Edition.objects.none()

    def appeals(self) -> QuerySet[Appeal]:
        """The appeals that the case's timeline shows."""
        return self.case.appeals.all()

    def timeline(self, now: datetime, viewer: User) -> list[TimelineStep]:
        return steps_by_limit(self.case, now, viewer)

    def is_revised(self) -> bool:
        """Whether operators have been notified of an earlier revision."""
        return False

    def mail_context(self) -> dict[str, Any]:
        """What every mail template about the case is given."""
        return {"case": self.case, "manager": self.case.manager}

    def consulted_version(self) -> str:
        """A value that changes whenever operators are asked about something new."""
        return str(self.case.rounds.count())

    def outdated_message(self) -> str:
        """What to tell someone whose response is to an earlier `consulted_version`."""
        return f"{self.case} has moved on since you opened it. Check it, then send again."

    def record_decision(self, actor: User, decision: Decision, results: Sequence[Outcome]) -> None:
        """Record the decision's event, unless the step that decides the case records its own."""

    def decision_digest(self, decision: Decision) -> str:
        """The digest in that event. Stored logs depend on it, so its formula must never change."""
        raise NotImplementedError

    def after_step(self, actor: User, action: str) -> None:
        """Do whatever follows a step that the clock or a filing has just taken."""


class ProposalKind(CaseKind):
    """The case of a proposal, which takes its name and its audience from the proposal."""

    is_proposal = True
    deeming_clause = "3.4.6.5"

    def description(self, *, shared: bool = False) -> str:
        proposal = self.case.proposed
        return f"{self.case}: {proposal.shared_title if shared else proposal.current_title}"

    def author(self) -> User:
        return self.case.proposed.author

    def changes(self) -> QuerySet[Change]:
        return Change.objects.filter(revision=self.case.proposed.current_id)

    def is_revised(self) -> bool:
        notified = Round.objects.filter(case=self.case.pk or 0)
        return notified.exclude(revision__proposal__current=F("revision")).exists()

    def mail_context(self) -> dict[str, Any]:
        proposal = self.case.proposed
        return super().mail_context() | {"revision": proposal.shared or proposal.current}

    def consulted_version(self) -> str:
        return str(self.case.proposed.shared_id)

    def outdated_message(self) -> str:
        return "The proposal has been revised since you opened it. Check it, then send again."

    def record_decision(self, actor: User, decision: Decision, results: Sequence[Outcome]) -> None:
        summary = self._decision_summary(decision, outcomes.tally(results))
        sealed = self.decision_digest(decision)
        record(actor, "case.decided", self.case.subject, summary, digest=sealed)

    def decision_digest(self, decision: Decision) -> str:
        ruled = decision.outcomes.filter(appeal=None)
        answers = Answer.objects.filter(position__response__consultee__round__case=self.case)
        texts = list(answers.order_by("pk").values_list("text", flat=True))
        words = [decision.reasons, decision.criteria, decision.weighing, texts]
        return digest([list(ruled.values_list("change__number", "result", "content")), words])

    def _decision_summary(self, decision: Decision, tally: str) -> str:
        return f"Decided: {tally}. Appeals close at {decision.appeal_deadline}."


class CycleProposalKind(ProposalKind):
    """The case of a proposal that goes into the Draft Rules and is decided in the Final Rules."""

    is_cycle_proposal = True

    def decision_digest(self, decision: Decision) -> str:
        ruled = decision.outcomes.filter(appeal=None)
        return digest(list(ruled.values_list("change__number", "result", "content", "reasons")))

    def _decision_summary(self, decision: Decision, tally: str) -> str:
        return f"Decided in the Final Rules: {tally}."


class RouteCycleKind(CaseKind):
    """One route's way through the twice-yearly cycle for one timetable."""

    reminds_of_milestones = True

    def members(self) -> QuerySet[Case]:
        """The cases of its proposals, including any that is withdrawn."""
        case = self.case
        return Case.objects.cycle_proposals().filter(
            route=case.route_id, timetable=case.timetable_id
        )

    def editions(self) -> QuerySet[Edition]:
        """Its Draft Rules and its Final Rules."""
        issued = Edition.objects.filter(kind__in=(Edition.Kind.DRAFT, Edition.Kind.FINAL))
        return issued.filter(route=self.case.route_id, timetable=self.case.timetable_id)

    def appeals(self) -> QuerySet[Appeal]:
        """The appeals against its Final Rules, and against the proposals that they decided."""
        return Appeal.objects.filter(Q(case__in=self.members()) | Q(edition__in=self.editions()))

    def after_step(self, actor: User, action: str) -> None:
        """Tell the route's planners and operators when the clock opens or closes a window."""
        if action not in ("open", "end", "lapse"):
            return
        deadline = self.case.deadlines.running().first()
        if deadline is None or deadline.due_at > clock.now():  # not a window that is over already
            to = [*parties.concerned(self.case), *parties.awaited(self.case)]
            parties.tell(to, "window", self.case, deadline=deadline)


@dataclass
class PendingFiling:
    """A request's step while it is being taken, before it is stored as a `Filing`."""

    actor: User
    action: str
    answers: dict[str, Any]
    facts: list[tuple[str, str]]
    files: list[StoredFile] = field(default_factory=list)
    private_to: Organisation | None = None


class RequestKind(CaseKind):
    """A numbered request, such as a TOVR or a study. Each step stores the answers to a form.

    A subclass adds the rules that its step table cannot express. A step calls the methods from
    `lock` to `apply` in the order in which they are listed, and then `after_step`.
    """

    is_request = True
    url_namespace = "requests"
    notice_template = "asked"
    buttons_template = "consultation/cases/requests/buttons.html"
    #: A template with more to show on the request's page.
    panel_template = ""

    def url_for(self, page: str, *parts: object) -> str:
        procedure = self.case.procedure
        if page in procedure.forms and page not in procedure.own_pages:
            return super().url_for("step", page)
        return super().url_for(page, *parts)

    @property
    def respond_label(self) -> str:
        return self.case.stage.task

    @property
    def public_name(self) -> str:
        return self.case.name if self.case.is_public else ""

    def description(self, *, shared: bool = False) -> str:
        case = self.case
        return f"{case}: {case.name if case.is_public or not shared else case.procedure.family}"

    def author(self) -> User | None:
        first = self.case.filings.first()
        return first.entered_by if first else None

    def timeline(self, now: datetime, viewer: User) -> list[TimelineStep]:
        return steps_by_filing(self.case, now, viewer)

    def lock(self, action: str) -> None:
        """Take any lock that the step needs before the case's own."""

    def why_not_yet(self, action: str) -> str:
        """The reason that the step cannot be taken yet, or an empty string if it can be."""
        return ""

    def extra_questions(self, action: str) -> list[Question]:
        """Questions that depend on the case. They are asked before those of the step's form."""
        return []

    def operators_question(self, usual: Question) -> Question:
        """The question that asks which operators to consult."""
        return usual

    def apply(self, pending: PendingFiling) -> None:
        """Refuse the step, change the case or add to the filing, before the case moves on."""


def request_kind(case: Case) -> RequestKind:
    """`case.kind`, for code that only a request reaches."""
    kind = case.kind
    assert isinstance(kind, RequestKind)
    return kind
