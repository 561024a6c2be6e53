"""Telling those concerned of something new about the submitted revision."""

from typing import Any

from consultation.cases import parties
from consultation.cases.models import Case
from tprflow import wording
from tprflow.accounts.models import Organisation, User
from tprflow.errors import Refused, Stale
from tprflow.mail import outbox


def why_closed(case: Case) -> Refused | None:
    return Stale(f"{case} has been withdrawn.") if case.stage_key == "withdrawn" else None


def is_notified(case: Case) -> bool:
    """Whether consultees have been told of the latest revision."""
    return case.proposal.shared_id == case.proposal.current_id


def audience(case: Case) -> str:
    return wording.listing([*_operators(case), f"the {case.route} planners"])


def announce(actor: User, case: Case, letter: str, **context: Any) -> None:
    planners = [one for one in parties.planners(case) if one != actor]
    about = {"case": case, "revision": case.proposal.current, "actor": actor}
    template = f"consultation/evidence/mail/{letter}.txt"
    outbox.send([*_operators(case), *planners], template, about | context)


def _operators(case: Case) -> list[Organisation]:
    """Consultees hear only of a revision that they have notice of."""
    return parties.notified(case) if is_notified(case) else parties.proposer(case)
