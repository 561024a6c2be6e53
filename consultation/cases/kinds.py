"""The kinds of case. Whatever differs between them, beyond their step tables, belongs here.

Each procedure's table names one of these classes, or a subclass, as its `kind`, and `case.kind`
is an instance of it. A request procedure with rules of its own subclasses `RequestKind` in its
own app. `CaseQuerySet` selects cases by kind.
"""

from dataclasses import dataclass, field
from typing import Any

from django.db.models import Q, QuerySet
from django.urls import reverse

from consultation.cases.models import Appeal, Case
from consultation.cases.workflow import parties
from consultation.procedures.questions import Question
from rulebook.models import Edition
from tprflow import clock
from tprflow.accounts.models import Organisation, User
from tprflow.files.models import StoredFile


class CaseKind:
    """What every kind of case provides."""

    is_proposal = False
    is_route_cycle = False
    is_request = False
    #: Whether it is a proposal that the twice-yearly cycle decides.
    is_cycle_proposal = False
    #: The URL namespace of its pages, apart from the procedure's `own_pages`.
    url_namespace = "cases"
    #: The name of the mail template that asks an operator to respond.
    notice_template = "notice"

    def __init__(self, case: Case) -> None:
        self.case = case

    @property
    def respond_label(self) -> str:
        """The words on the button by which an operator responds."""
        return "Respond"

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

    def appeals(self) -> QuerySet[Appeal]:
        """The appeals that the case's timeline shows."""
        return self.case.appeals.all()

    def mail_context(self) -> dict[str, Any]:
        """What every mail template about the case is given."""
        return {"case": self.case, "manager": self.case.manager}

    def consulted_version(self) -> str:
        """A value that changes whenever operators are asked about something new."""
        return str(self.case.rounds.count())

    def outdated_message(self) -> str:
        """What to tell someone whose response is to an earlier `consulted_version`."""
        return f"{self.case} has moved on since you opened it. Check it, then send again."

    def after_step(self, actor: User, action: str) -> None:
        """Do whatever follows a step that the clock or a filing has just taken."""


class ProposalKind(CaseKind):
    """The case of a proposal, which takes its name and its audience from the proposal."""

    is_proposal = True

    def description(self, *, shared: bool = False) -> str:
        proposal = self.case.proposed
        return f"{self.case}: {proposal.shared_title if shared else proposal.current_title}"

    def author(self) -> User:
        return self.case.proposed.author

    def mail_context(self) -> dict[str, Any]:
        proposal = self.case.proposed
        return super().mail_context() | {"revision": proposal.shared or proposal.current}

    def consulted_version(self) -> str:
        return str(self.case.proposed.shared_id)

    def outdated_message(self) -> str:
        return "The proposal has been revised since you opened it. Check it, then send again."


class CycleProposalKind(ProposalKind):
    """The case of a proposal that goes into the Draft Rules and is decided in the Final Rules."""

    is_cycle_proposal = True


class RouteCycleKind(CaseKind):
    """One route's way through the twice-yearly cycle for one timetable."""

    is_route_cycle = True

    def appeals(self) -> QuerySet[Appeal]:
        """The appeals against its Final Rules, and against the proposals that they decided."""
        book = {"route": self.case.route_id, "timetable": self.case.timetable_id}
        proposals = Case.objects.cycle_proposals().filter(**book)
        final_rules = Edition.objects.filter(kind=Edition.Kind.FINAL, **book)
        return Appeal.objects.filter(Q(case__in=proposals) | Q(edition__in=final_rules))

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

    def description(self, *, shared: bool = False) -> str:
        case = self.case
        return f"{case}: {case.name if case.is_public or not shared else case.procedure.family}"

    def author(self) -> User | None:
        first = self.case.filings.first()
        return first.entered_by if first else None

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
