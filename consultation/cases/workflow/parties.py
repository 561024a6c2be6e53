"""Who is concerned in a case, and writing to them."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from consultation.cases.models import Case, Consultee
from consultation.procedures.table import Party, Silence
from rulebook import routes
from rulebook.models import Route
from tprflow.accounts.models import Organisation, Role, User
from tprflow.mail import outbox
from tprflow.mail.models import Message


def proposer(case: Case) -> list[Organisation]:
    """The proposing operator, if it is one. It is told everything, and is not asked to respond."""
    return [case.organisation] if case.organisation.is_operator else []


def notified(case: Case) -> list[Organisation]:
    """Every operator that has been told of any revision."""
    ids = Consultee.objects.filter(round__case=case).values("organisation")
    return [*Organisation.objects.filter(pk__in=ids), *proposer(case)]


def audience(route: Route, cases: Iterable[Case]) -> list[Organisation]:
    """The route's operators, and any other that proposed or was notified of one of these cases."""
    told = (one for case in cases for one in notified(case))
    return sorted({*route.operators.filter(is_active=True), *told}, key=lambda one: one.name)


def planners(case: Case) -> list[User]:
    """The route's planners; its admins if it has none, so that nothing goes unseen."""
    return routes.contacts(case.route)


def concerned(case: Case) -> list[outbox.Recipient]:
    """The planners, those notified and, for a case about a whole route, its operators."""
    everyone = case.route.operators.filter(is_active=True) if case.is_public else []
    return [*planners(case), *notified(case), *everyone]


def awaited(case: Case) -> list[outbox.Recipient]:
    """Whoever a deadline for the whole case waits for."""
    party = case.stage.waits_for
    if case.stage.limit and case.stage.limit.silence is Silence.LAPSES:
        return concerned(case)
    if party is Party.ADMIN:
        return [*admins()]
    if party is Party.OPERATOR:
        return [*notified(case)]
    return [*proposer(case)] if party is Party.PROPOSER and proposer(case) else [*planners(case)]


def admins() -> list[User]:
    return list(User.objects.filter(is_active=True, role=Role.ADMIN))


def tell(
    to: Iterable[outbox.Recipient],
    letter: str,
    case: Case,
    *,
    not_before: datetime | None = None,
    **context: Any,
) -> list[Message]:
    """Queue the letter of this name, from the case's mail templates, to each recipient."""
    context = case.kind.mail_context() | context
    return outbox.send(to, f"consultation/cases/mail/{letter}.txt", context, not_before=not_before)
