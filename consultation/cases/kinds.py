"""The kinds of case. Whatever differs between them, beyond their step tables, belongs here.

Each procedure's table names one of these classes, or a subclass, as its `kind`, and `case.kind`
is an instance of it. A request procedure with rules of its own subclasses `RequestKind` in its
own app. `CaseQuerySet` selects cases by kind.
"""

from dataclasses import dataclass, field
from typing import Any

from django.urls import reverse

from consultation.cases.models import Case
from consultation.cases.workflow import parties
from consultation.procedures.questions import Question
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

    def url_for(self, page: str, *parts: object) -> str:
        """The address of one of the case's pages or steps."""
        name = self.case.procedure.own_pages.get(page, f"{self.url_namespace}:{page}")
        return reverse(name, args=[self.case.proposal_id or self.case.pk, *parts])

    def after_step(self, actor: User, action: str) -> None:
        """Do whatever follows a step that the clock or a filing has just taken."""


class ProposalKind(CaseKind):
    """The case of a proposal, which takes its name and its audience from the proposal."""

    is_proposal = True


class CycleProposalKind(ProposalKind):
    """The case of a proposal that goes into the Draft Rules and is decided in the Final Rules."""

    is_cycle_proposal = True


class RouteCycleKind(CaseKind):
    """One route's way through the twice-yearly cycle for one timetable."""

    is_route_cycle = True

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

    A subclass adds the rules that its step table cannot express. The methods are listed in the
    order in which a step calls them, and `after_step` comes last.
    """

    is_request = True
    url_namespace = "filed"
    notice_template = "asked"
    #: A template with more to show on the request's page.
    panel_template = ""

    def url_for(self, page: str, *parts: object) -> str:
        procedure = self.case.procedure
        if page in procedure.forms and page not in procedure.own_pages:
            return super().url_for("step", page)
        return super().url_for(page, *parts)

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
