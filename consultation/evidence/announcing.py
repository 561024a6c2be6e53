"""Telling those concerned of something new about the submitted revision."""

from typing import Any

from consultation.cases import parties
from consultation.cases.models import Case, Consultee
from rulebook.models import Edition
from tprflow.accounts.models import Organisation, User
from tprflow.errors import Refused, Stale
from tprflow.mail import outbox


def why_closed(case: Case) -> Refused | None:
    return Stale(f"{case} has been withdrawn.") if case.stage_key == "withdrawn" else None


def is_notified(case: Case) -> bool:
    """Whether consultees have been told of the latest revision."""
    return case.proposed.shared_id == case.proposed.current_id


def operators(case: Case) -> list[Organisation]:
    """Consultees hear only of a revision that they have notice of."""
    if not is_notified(case):
        return parties.proposer(case)
    drafts = Edition.objects.filter(amendments__change__revision__proposal=case.proposed)
    in_draft = Consultee.objects.filter(round__edition__in=drafts)
    asked = Organisation.objects.filter(pk__in=in_draft.values("organisation"))
    return list(dict.fromkeys([*parties.notified(case), *asked]))


def announce(actor: User, case: Case, letter: str, **context: Any) -> None:
    planners = [one for one in parties.planners(case) if one != actor]
    about = {"case": case, "revision": case.proposed.current, "actor": actor}
    template = f"consultation/evidence/mail/{letter}.txt"
    outbox.send([*operators(case), *planners], template, about | context)
