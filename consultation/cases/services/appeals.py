"""Appeals, and what the panel made of them.

An operator appeals against what was decided in a case (3.5.4), which includes the answer to its
TOVR, or against any other part of a published edition (D2.2.8).
Both kinds are lodged with `lodge` and concluded with `determine`.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet

from consultation.cases.digests import statement_digest
from consultation.cases.models import (
    Appeal,
    Case,
    Consultee,
    Deadline,
    Decision,
    Outcome,
    Result,
    Verdict,
)
from consultation.cases.services import outcomes, responses
from consultation.cases.workflow import actions, expiry, parties, rounds, steps
from consultation.procedures.cycle import APPEAL
from consultation.procedures.table import APPEALED, ASSUMED, CLOSED, WITHDRAWN
from proposals.models import Change
from rulebook import routes
from rulebook.models import Edition
from tprflow import arrival, clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import digest, record
from tprflow.errors import NotAllowed, Refused, Stale, require
from tprflow.files.models import StoredFile
from tprflow.mail import outbox

NOTHING_TO_APPEAL = "Nothing has been decided here that can be appealed against."


@dataclass(frozen=True)
class Period:
    """The time to appeal in a case. There is no `decision` if it runs from a TOVR's answer."""

    opens_at: datetime
    closes_at: datetime
    clause: str = ASSUMED
    decision: Decision | None = None

    @property
    def ended(self) -> str:
        return f"The time to appeal ended at {wording.when(self.closes_at)} ({self.clause})."


def period(case: Case) -> Period | None:
    if hasattr(case, "decision") and (deadline := case.decision.appeal_deadline):
        return Period(case.decision.decided_at, deadline.due_at, deadline.clause, case.decision)
    for filing in case.filings.all():
        if filing.appeals_close_at:
            return Period(filing.entered_at, filing.appeals_close_at)
    return None


def forfeited(case: Case, organisation: Organisation) -> str:
    """Why an operator has no right of appeal; empty if it has. One never notified keeps it."""
    consulted = Consultee.objects.filter(round__case=case, organisation=organisation)
    own = list(consulted.select_related("deadline").order_by("pk"))
    if silent := next((one for one in own if one.standing == Consultee.Standing.FORFEITED), None):
        return (
            f"{organisation} submitted no revised Access Proposal by {silent.deadline}, so it has "
            "no right of appeal (3.2.8)."
        )
    live = rounds.live(case) if own else None
    consultee = next((one for one in own if live and one.round_id == live.pk), None)
    if consultee and consultee.standing == Consultee.Standing.DEEMED:
        return (
            f"{organisation} did not respond by {consultee.deadline}, so it is deemed to agree "
            "and has no right of appeal."
        )
    if (
        consultee
        and not settings.INVESTIGATION_KEEPS_APPEAL
        and (response := consultee.current_response)
    ):
        verdicts = {position.verdict for position in response.positions.all()}
        if verdicts == {Verdict.INVESTIGATE}:
            return (
                f"{organisation} asked only for an investigation, which keeps no right of appeal."
            )
    return ""


def exhausted(case: Case, organisation: Organisation) -> str:
    """Why an operator has nothing left to appeal against in a case; empty if it has something."""
    earlier = _standing_appeals(organisation).filter(case=case).last()
    if earlier is None or appealable_changes(case, organisation).exists():
        return ""
    return _already(earlier, "this decision")


def appealable_changes(case: Case, organisation: Organisation) -> QuerySet[Change]:
    """The changes in a case that this operator has not appealed against yet."""
    earlier = _standing_appeals(organisation).filter(case=case, changes__isnull=False)
    return case.kind.changes().exclude(pk__in=earlier.values("changes"))


def open_against(changes: Sequence[Change], edition: Edition | None = None) -> QuerySet[Appeal]:
    """The appeals that the panel has still to rule on, against these changes or this edition."""
    against = Q(changes__in=changes) | Q(edition=edition) if edition else Q(changes__in=changes)
    found = Appeal.objects.filter(against, ruling="").distinct()
    return found.select_related("organisation", "case__proposal").prefetch_related("changes")


def closes_at(edition: Edition) -> datetime | None:
    """When the time to appeal against an edition ends, if it has an appeal period of its own."""
    if edition.kind != Edition.Kind.FINAL:
        return edition.publication.appeals_close_at if hasattr(edition, "publication") else None
    window = Deadline.objects.filter(
        case__in=Case.objects.route_cycles(),
        case__route=edition.route_id,
        case__timetable=edition.timetable_id,
        limit_key=APPEAL.key,
    )
    return window.values_list("due_at", flat=True).last()


def why_not_against(user: User, edition: Edition) -> Refused | None:
    """The reason that this person cannot appeal against an edition now, if there is one."""
    if not user.is_operator:
        return NotAllowed("Only an operator can appeal.")
    closing = closes_at(edition)
    if closing is None:
        return Refused(f"{edition} has no appeal period of its own.")
    if arrival.is_over(closing):
        return Refused(f"The time to appeal ended at {wording.when(closing)} (D2.2.8).")
    return None


@arrival.noted()
@transaction.atomic
def lodge(
    actor: User,
    against: Case | Edition,
    *,
    changes: Sequence[Change] = (),
    grounds: str,
    reference: str = "",
    confidential: bool = False,
    files: Sequence[StoredFile] = (),
    organisation: Organisation | None = None,
    lodged_at: datetime | None = None,
) -> Appeal:
    """An operator appeals, or a planner enters an `organisation`'s appeal with its true time."""
    appeal = Appeal(
        organisation=organisation or actor.organisation,
        entered_by=actor,
        entered_at=clock.now(),
        lodged_at=(organisation and lodged_at) or arrival.instant(),
        grounds=grounds.strip(),
        reference=reference,
        confidential=confidential,
    )
    if isinstance(against, Edition):
        _admit_against_edition(appeal, against)
        what = str(against)
    else:
        _admit_in_case(appeal, against, changes, "enter_appeal" if organisation else "appeal")
        numbers = wording.listing(change.number for change in changes)
        what = f"the decision on change {numbers}" if changes else "the decision"
    require(grounds, "Give the grounds of the appeal.", field="grounds")
    appeal.save()
    appeal.changes.set(changes)
    appeal.files.set(files)
    summary = f"{appeal.organisation} appealed against {what}."
    sealed = statement_digest(appeal, files)
    by = appeal.organisation
    record(actor, "appeal.lodged", appeal.subject, summary, on_behalf_of=by, digest=sealed)
    _tell(appeal, summary)
    return appeal


@transaction.atomic
def determine(
    actor: User,
    appeal: Appeal,
    *,
    ruling: str,
    reference: str,
    determination: str,
    rulings: Mapping[int, outcomes.Ruling] | None = None,
) -> None:
    """Record the outcome. `rulings` are what an upheld appeal directs, by change number.

    Publishing follows those. What an appeal against an edition directs is proposed afresh.
    """
    case = appeal.case
    if case:
        actions.begin(actor, case, "determine")
    else:
        assert appeal.edition
        appeal.edition.route.require_planner(actor, "record an appeal's outcome")
        routes.lock(appeal.edition.route)
    _store_ruling(appeal, ruling, reference, determination)
    named = f" ({reference})" if reference and not appeal.confidential else ""
    summary = f"The appeal by {appeal.organisation}{named} was {ruling}."
    if case:
        if ruling == Appeal.Ruling.UPHELD and case.kind.changes().exists():
            summary += "".join(f" {outcome}." for outcome in _redirect(appeal, rulings or {}))
        is_last = case.stage == APPEALED and not case.appeals.filter(ruling="").exists()
        steps.take(actor, case, "conclude" if is_last else "determine")
    record(actor, f"appeal.{ruling}", appeal.subject, summary, digest=digest(appeal.determination))
    _tell(appeal, summary)


def _admit_against_edition(appeal: Appeal, edition: Edition) -> None:
    """An operator may dispute several parts of an edition, but each only once."""
    routes.lock(edition.route)
    if refusal := why_not_against(appeal.entered_by, edition):
        raise refusal
    same = _standing_appeals(appeal.organisation).filter(edition=edition, grounds=appeal.grounds)
    if earlier := same.last():
        raise Refused(_already(earlier, "these grounds"), field="grounds")
    closing = closes_at(edition)
    assert closing
    appeal.edition, appeal.lodged_at = edition, arrival.against(closing)


def _admit_in_case(appeal: Appeal, case: Case, changes: Sequence[Change], action: str) -> None:
    """An appeal that arrived in time stands, even if the period ended while it waited its turn."""
    steps.lock(case)
    expiry.catch_up(case)
    refusal, allowed = steps.why_not(appeal.entered_by, case, action), period(case)
    if refusal and not (allowed and isinstance(refusal, Stale) and case.stage != WITHDRAWN):
        raise refusal
    if allowed is None:
        raise Refused(NOTHING_TO_APPEAL)
    if action == "appeal":
        appeal.lodged_at = arrival.against(allowed.closes_at)
    if appeal.lodged_at >= allowed.closes_at:
        raise Refused(allowed.ended, field="lodged_at")
    if case.procedure.is_private and appeal.organisation != case.organisation:
        raise Refused(f"Only {case.organisation} can appeal against this.", field="organisation")
    if reason := forfeited(case, appeal.organisation):
        raise NotAllowed(reason)
    responses.require_between(allowed.opens_at, appeal.lodged_at, "the decision", field="lodged_at")
    _require_appealable(case, appeal.organisation, changes)
    appeal.case, appeal.decision = case, allowed.decision
    steps.take(appeal.entered_by, case, "await_panel" if case.stage == CLOSED else "enter_appeal")


def _require_appealable(case: Case, organisation: Organisation, changes: Sequence[Change]) -> None:
    same = _standing_appeals(organisation).filter(case=case)
    if decided := set(case.kind.changes()):
        if not changes or not decided.issuperset(changes):
            raise Refused("Choose the changes that the appeal is about.", field="changes")
        same = same.filter(changes__in=changes)
    if earlier := same.last():
        raise Refused(_already(earlier, "that"), field="changes")


def _standing_appeals(organisation: Organisation) -> QuerySet[Appeal]:
    """An operator appeals once against each thing, unless it withdraws that appeal."""
    return Appeal.objects.filter(organisation=organisation).exclude(ruling=Appeal.Ruling.WITHDRAWN)


def _already(earlier: Appeal, about: str) -> str:
    if not earlier.ruling:
        return f"{earlier.organisation} already has an appeal open on {about}."
    return (
        f"{earlier.organisation} cannot appeal again: its appeal on {about} was {earlier.ruling}."
    )


def _store_ruling(appeal: Appeal, ruling: str, reference: str, determination: str) -> None:
    appeal.refresh_from_db(fields=["ruling"])
    if appeal.ruling:
        raise Stale(f"This appeal has already been recorded as {appeal.ruling}.")
    if ruling not in Appeal.Ruling.values:
        raise Refused("Choose the appeal's outcome.", field="ruling")
    if ruling != Appeal.Ruling.WITHDRAWN:
        require(reference, "Give the panel's reference.", field="reference")
    determination = require(determination, "Say what was determined.", field="determination")
    quoted = rf"(?<!\w){re.escape(reference)}(?!\w)"
    if appeal.confidential and reference and re.search(quoted, determination, re.IGNORECASE):
        raise Refused(
            "Leave the panel's reference out of this. The appeal is confidential, and other "
            "operators can read what was determined.",
            field="determination",
        )
    appeal.ruling, appeal.reference = ruling, reference
    appeal.determination, appeal.determined_at = determination, clock.now()
    appeal.save()


def _redirect(appeal: Appeal, rulings: Mapping[int, outcomes.Ruling]) -> list[Outcome]:
    """Return what the appeal directs. What an earlier appeal directed already stays as it is."""
    directed = []
    for change in appeal.changes.filter(number__in=rulings):
        outcome = outcomes.outcome_of(change, rulings[change.number])
        if outcome.result == Result.DEFER:
            raise Refused("An appeal accepts, amends or rejects.", field=f"result_{change.number}")
        standing = change.outcomes.get(superseded=False)
        if (outcome.result, outcome.content) != (standing.result, standing.content):
            standing.superseded = True
            standing.save()
            outcome.decision, outcome.appeal = appeal.decision, appeal
            outcome.save()
            directed.append(outcome)
        elif standing.appeal_id:
            directed.append(standing)
    if not directed:
        raise Refused("An upheld appeal alters the decision: say how.", field="ruling")
    return directed


def _tell(appeal: Appeal, summary: str) -> None:
    to: list[outbox.Recipient] = [appeal.organisation, *parties.admins()]
    if case := appeal.case:
        standing = Outcome.objects.filter(change__in=appeal.changes.all(), superseded=False)
        decided = list(standing.select_related("change__base"))
        to += parties.planners(case)
        if not case.procedure.is_private:
            to += parties.notified(case)
        parties.tell(to, "appeal", case, appeal=appeal, summary=summary, outcomes=decided)
    elif edition := appeal.edition:
        to += [*edition.route.operators.all(), *routes.contacts(edition.route)]
        context = {"edition": edition, "appeal": appeal, "summary": summary}
        outbox.send(to, "consultation/publishing/appeal.txt", context)
