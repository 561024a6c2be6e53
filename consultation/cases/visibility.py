"""Who may see what. Every page, list, search and export starts from the rules here.

The infrastructure manager's planners and admins see every case and all that is said in it, so
these rules only ever limit operators. Drafts have no case, and their rule is in the package below:
see `Proposal.objects.visible_to`.
"""

from collections.abc import Iterable

from django.db.models import Exists, OuterRef, Q, QuerySet

from consultation.cases.models import Answer, Appeal, Case, Deadline
from consultation.cases.models.case import CaseQuerySet, Statement
from proposals.models import Proposal
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import digest
from tprflow.audit.models import Event


def cases(user: User) -> CaseQuerySet:
    """The cases that this person may see in full."""
    return Case.objects.filter(case_filter(user))


def known_cases(user: User) -> CaseQuerySet:
    """Those cases, and the private requests on which operators have been consulted.

    Of such a request, another operator sees only the rounds and the filings that were shared.
    """
    return Case.objects.filter(case_filter(user) | Q(is_consulted=True))


def case_filter(user: User, path: str = "") -> Q:
    """The condition behind `cases`, for the case at a path such as `case__`.

    An operator sees its own cases, public ones, and those whose proposal it can see.
    """
    if not user.is_operator:
        return Q((f"{path}pk__isnull", False))
    condition = Q(Exists(Proposal.objects.visible_to(user).filter(pk=OuterRef(f"{path}proposal"))))
    for field, value in _fields_that_open_a_case(user).items():
        condition |= Q((path + field, value))
    return condition


def can_see(user: User, case: Case) -> bool:
    """Whether the case is one of `cases`. Only another organisation's proposal takes a query."""
    fields = _fields_that_open_a_case(user)
    if not user.is_operator or any(getattr(case, name) == fields[name] for name in fields):
        return True
    return case.proposal_id is not None and cases(user).filter(pk=case.pk).exists()


def _fields_that_open_a_case(user: User) -> dict[str, object]:
    return {"is_public": True, "organisation_id": user.organisation_id}


def title(user: User, case: Case) -> str:
    """A request's name, or only its family if the request is private to another operator."""
    return case.name if can_see(user, case) else f"{case.procedure.family}: consultation"


def deadlines(user: User) -> QuerySet[Deadline]:
    """An operator that is only consulted on a private request sees its own deadline there."""
    own = Q(organisation=user.organisation_id)
    return Deadline.objects.filter(own | case_filter(user, "case__"))


def appeals(user: User) -> QuerySet[Appeal]:
    """The appeals that this person may know of. `can_read` says who may read their grounds."""
    return Appeal.objects.filter(Q(edition__isnull=False) | case_filter(user, "case__"))


def can_read(reader: Organisation, statement: Statement) -> bool:
    """Whether the text and files of a response, comment, filing or appeal may be read.

    The caller has checked that the reader may know of the statement's case.
    """
    is_own = reader.pk == statement.organisation_id
    return is_own or not statement.confidential or not reader.is_operator


def can_read_answer(user: User, answer: Answer) -> bool:
    """An answer is the planners' working until it is issued. Its objection must be readable too."""
    return answer.issued_at is not None or not user.is_operator


def letter_filter(user: User) -> Q:
    """An operator sees only its own letters, such as the reply to its representations."""
    return Q(organisation=user.organisation_id) if user.is_operator else Q()


def redact_events(user: User, events: Iterable[Event]) -> list[Event]:
    return [redact_event(user, event) for event in events]


def redact_event(user: User, event: Event) -> Event:
    """Take the panel's reference out of the summary, if the appeal is another's and confidential.

    New events leave such a reference out, but a stored log may hold one and cannot be changed.
    """
    topic, _, ruling = event.kind.partition(".")
    if topic == "appeal" and ruling in Appeal.Ruling.values and user.is_operator:
        for appeal in Appeal.objects.filter(confidential=True, ruling=ruling):
            is_its_event = digest(appeal.determination) == event.data["digest"]
            if is_its_event and not can_read(user.organisation, appeal):
                event.summary = event.summary.replace(f" ({appeal.reference}) was ", " was ")
    return event
