"""Recording an operator's response (3.4.6), from the operator or from a planner on its behalf."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import datetime
from itertools import zip_longest

from django.db import transaction

from consultation.cases.digests import statement_digest
from consultation.cases.models import Case, Consultee, Position, Response, Round, Verdict
from consultation.cases.services import confidentiality
from consultation.cases.workflow import actions, parties, rounds, steps, waiting_mail
from proposals import descriptions
from proposals.models import Change
from rulebook.notation import half_minutes
from tprflow import arrival, clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import record
from tprflow.errors import NotAllowed, Refused, Stale, require
from tprflow.files.models import StoredFile
from tprflow.mail.outbox import Recipient

_NOUNS = {
    Verdict.COUNTER: "counter-proposal",
    Verdict.OBJECT: "objection",
    Verdict.INVESTIGATE: "request",
    Verdict.EXTEND: "request",
    Verdict.REVISED: "revised Access Proposal",
    Verdict.DISPUTE: "dispute",
}
_ON_CHANGES = (Verdict.AGREE, Verdict.COUNTER, Verdict.OBJECT, Verdict.INVESTIGATE)


@dataclass(frozen=True)
class NewPosition:
    """A position as it was entered, before it is checked and stored."""

    verdict: str
    reasons: str = ""
    counter_s: int | None = None


@dataclass(frozen=True)
class NewResponse:
    """One position on the whole proposal, and any exceptions to it by change number.

    If `confidential` is None, the response is as confidential as the operator's last one.
    """

    position: NewPosition
    exceptions: Mapping[int, NewPosition] = field(default_factory=dict)
    confidential: bool | None = None
    files: Sequence[StoredFile] = ()


@dataclass(frozen=True)
class Provenance:
    """How a response came. It has a `sender` only if a planner typed it."""

    received_at: datetime
    sender: str = ""
    confidential: bool | None = None
    files: Sequence[StoredFile] = ()


def consultee_for(case: Case, organisation: Organisation) -> Consultee:
    if consultee := find_consultee(rounds.live(case), organisation):
        return consultee
    if organisation == case.organisation:
        raise NotAllowed(f"{case} is {organisation}'s own proposal, so it is not asked to respond.")
    raise NotAllowed(
        f"{organisation} was not notified of {case}. If it affects you, say so in the discussion "
        "and a planner can add you."
    )


def find_consultee(round: Round | None, organisation: Organisation) -> Consultee | None:
    return round.consultees.filter(organisation=organisation).first() if round else None


def state_of(case: Case, organisation: Organisation | None) -> str:
    """A token for what a response form depends on. Others' responses do not change it."""
    sent = Response.objects.filter(consultee__round__case=case, organisation=organisation)
    return f"{case.kind.consulted_version()}:{sent.count()}"


@arrival.noted()
@transaction.atomic
def respond(actor: User, case: Case, given: NewResponse, *, seen: str | None = None) -> Response:
    actions.begin(actor, case, "respond")
    consultee = consultee_for(case, actor.organisation)
    _require_fresh(case, actor.organisation, seen)
    return _record(actor, case, consultee, given, arrival.against(consultee.deadline.due_at), "")


@transaction.atomic
def enter(
    actor: User,
    case: Case,
    given: NewResponse,
    *,
    organisation: Organisation,
    sender: str,
    received_at: datetime,
    seen: str | None = None,
) -> Response:
    """Record a response that came by post or e-mail. One received in time undoes a deeming."""
    actions.begin(actor, case, "enter")
    consultee = consultee_for(case, organisation)
    _require_fresh(case, None, seen)
    require_provenance(consultee, Provenance(received_at, sender, files=given.files))
    return _record(actor, case, consultee, given, received_at, sender)


def require_provenance(consultee: Consultee, source: Provenance) -> None:
    require(source.sender, "Say who sent the response.", field="sender")
    if not source.files:
        raise Refused("Attach the message that was received.", field="files")
    require_between(consultee.round.sent_at, source.received_at, "the notice", field="received_at")


def require_between(start: datetime, received_at: datetime, what: str, *, field: str) -> None:
    if received_at > clock.now():
        raise Refused("The time of receipt cannot be in the future.", field=field)
    if received_at < start.replace(second=0, microsecond=0):  # times are typed to the minute
        raise Refused(f"That is before {what}, at {wording.when(start)}.", field=field)


def store(
    actor: User,
    case: Case,
    consultee: Consultee,
    positions: Sequence[Position],
    source: Provenance,
    *,
    repeated: Sequence[Position] = (),
) -> Response:
    """Store checked positions as one response. The caller has begun the action.

    `repeated` are earlier positions that the response leaves as they are.
    """
    received_at, sender = source.received_at, source.sender
    covered = [*positions, *repeated]
    giving_away = confidentiality.open_versions(consultee, covered) if source.confidential else []
    Response.objects.filter(pk__in=[one.pk for one in giving_away]).update(confidential=True)
    response = Response.objects.create(
        consultee=consultee,
        organisation=consultee.organisation,
        entered_by=actor,
        entered_at=clock.now(),
        received_at=received_at,
        is_late=received_at >= consultee.deadline.due_at,
        sender=sender,
        confidential=bool(source.confidential),
        is_confidentiality_chosen=True,
    )
    response.files.add(*source.files)
    for position in positions:
        position.response = response
    Position.objects.bulk_create(positions)
    steps.take(actor, case, "enter" if sender else "respond")
    is_only_hiding = giving_away and not (positions or source.files)
    did = "changed no answer" if is_only_hiding else _in_short(positions, source)
    summary = f"{consultee} {did}{', late' if response.is_late else ''}."
    if sender:
        summary += f" Sent by {sender}, and received at {wording.when(received_at)}."
    elif received_at < arrival.instant():
        seen_at = wording.when(arrival.instant())
        summary += f" It was first seen at {seen_at}, within the grace, so it counts as in time."
    if giving_away:
        summary += " What it said before on the same points is made confidential."
    to: list[Recipient] = [consultee.organisation, *parties.planners(case)]
    parties.tell(
        to,
        "responded",
        case,
        response=response,
        summary=summary,
        stated=[(_subject(one, consultee.round), one) for one in positions],
        files=source.files,
    )
    record(
        actor,
        "response.late" if response.is_late else "response.recorded",
        case.subject,
        summary,
        on_behalf_of=consultee.organisation,
        digest=statement_digest(response, source.files),
    )
    if not response.is_late:
        _count_as_answered(actor, case, consultee, received_at)
    return response


def rewords(change: Change) -> bool:
    """Whether a change with a value also proposes words, which can be countered by themselves."""
    if change.srt:
        return False
    before = change.old.cells if change.old else ()
    pairs = enumerate(zip_longest(before, change.subject.cells))
    return any(old != new for at, (old, new) in pairs if at != change.column)


def check_position(
    change: Change | None, stated: NewPosition, suffix: str, allowed: Sequence[str] = _ON_CHANGES
) -> NewPosition:
    """Refuse an incomplete or impossible position, and drop a value that it does not need."""
    if stated.verdict not in allowed:
        raise Refused("Choose a response.", field=f"verdict{suffix}")
    if stated.verdict in _NOUNS:
        what = _NOUNS[Verdict(stated.verdict)]
        require(stated.reasons, f"Give the reasons for your {what}.", field=f"reasons{suffix}")
    if stated.verdict != Verdict.COUNTER or change is None or change.planning_s is None:
        return NewPosition(stated.verdict, stated.reasons)
    if stated.counter_s is None and rewords(change):
        return stated
    if stated.counter_s == change.planning_s:
        advice = "leave it out to counter the wording alone" if rewords(change) else "agree"
        raise Refused(
            f"{half_minutes(change.planning_s)} is the value that is already proposed. "
            f"Give a different value, or {advice}.",
            field=f"counter_s{suffix}",
        )
    if stated.counter_s is None:
        raise Refused("Give the value that you propose instead.", field=f"counter_s{suffix}")
    change.require_possible(stated.counter_s, field=f"counter_s{suffix}")
    return stated


def _require_fresh(case: Case, organisation: Organisation | None, seen: str | None) -> None:
    if seen is None or seen == state_of(case, organisation):
        return
    if seen.partition(":")[0] != case.kind.consulted_version():
        raise Stale(case.kind.outdated_message())
    raise Stale(
        f"A response from {organisation} has been recorded since you opened this page. "
        "Send yours again to supersede it."
    )


def _record(
    actor: User,
    case: Case,
    consultee: Consultee,
    given: NewResponse,
    received_at: datetime,
    sender: str,
) -> Response:
    by_change = _by_change(consultee.round.changes, given)
    positions = [Position(change=change, **asdict(stated)) for change, stated in by_change.items()]
    if not by_change:  # there are no changes, so the one position is on the whole case
        whole = check_position(None, given.position, "", consultee.deadline.limit.verdicts)
        positions = [Position(**asdict(whole))]
    confidential = given.confidential
    if confidential is None:
        confidential = confidentiality.last_chosen(case, consultee.organisation)
    return store(
        actor,
        case,
        consultee,
        positions,
        Provenance(received_at, sender, confidential, given.files),
    )


def _by_change(changes: list[Change], given: NewResponse) -> dict[Change, NewPosition]:
    if unknown := given.exceptions.keys() - {change.number for change in changes}:
        raise Refused(f"The proposal has no change {min(unknown)}.")
    by_change = {}
    for change in changes:
        own = given.exceptions.get(change.number)
        by_change[change] = check_position(
            change, own or given.position, f"_{change.number}" if own else ""
        )
    return by_change


def _subject(position: Position, round: Round) -> str:
    """What a position is about, with the values proposed, for the receipt."""
    if change := position.change:
        name = f"{change.revision.proposal} change" if round.edition_id else "Change"
        brief = descriptions.in_brief(change.old, change.new)
        return f"{name} {change.number}, {change.subject.place_name}. {brief}"
    if rule := position.unchanged:
        return f"{rule.content.place_name}. {rule.content.in_one_line}"
    return ""


def _in_short(positions: Sequence[Position], source: Provenance) -> str:
    if not positions and source.files:
        return f"sent {wording.count(len(source.files), 'file')}"
    verdicts = Counter(Verdict(one.verdict).label.lower() for one in positions)
    if len(verdicts) < 2:
        return next(iter(verdicts), "has no objection")
    return wording.listing(f"{one} on {wording.count(n, 'point')}" for one, n in verdicts.items())


def _count_as_answered(actor: User, case: Case, consultee: Consultee, at: datetime) -> None:
    if consultee.standing in (Consultee.Standing.DEEMED, Consultee.Standing.FORFEITED):
        undeemed = "it is no longer deemed to agree, and " * (consultee.standing == "deemed")
        summary = (
            f"{consultee} responded in time after all: {undeemed}its right of appeal is restored."
        )
        record(actor, "consultee.corrected", case.subject, summary, about=consultee.organisation_id)
        waiting_mail.discard_silence_letters(case, consultee, "It responded in time after all.")
    consultee.standing = Consultee.Standing.ANSWERED
    consultee.save(update_fields=["standing"])
    deadline = consultee.deadline
    deadline.met_at = min(at, deadline.met_at or at)
    deadline.save_as(actor)
