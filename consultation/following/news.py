"""What followers hear of, and writing to them once the event has been committed."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from typing import Any

from django.db import transaction
from django.db.models import Model

from consultation.cases.models import Case, Filing
from consultation.cases.services import outcomes
from consultation.following import follows
from consultation.following.follows import places_of
from consultation.following.models import Announcement, Follow
from consultation.forums.models import Meeting
from consultation.tovr.models import MissingSrt
from proposals.models import Change, Proposal
from rulebook.models import Edition, Route
from tprflow import wording
from tprflow.audit.log import key_of, subject_of
from tprflow.audit.models import Event
from tprflow.jobs import queue
from tprflow.mail import news, outbox
from tprflow.mail.models import Message

NEWS_TEMPLATE = "consultation/following/mail/news.txt"
_CONCLUDING_STEPS = ("decide", "inform", "bplan")
# These messages can wait for a daily digest, because none of them affects a legal period.
_CAN_WAIT = {
    "cases": ("comment", "findings", "listed", "overlap", "responded", "settled"),
    "evidence": ("added", "assessed"),
    "forums": ("action", "cancelled", "invitation", "minutes", "uninvited"),
}


@dataclass(frozen=True)
class News:
    """Something to tell followers. It holds only what every participant may see."""

    key: str  # the same for all events about one occurrence, so that it is announced once
    subject: Case | Edition | Meeting
    since: datetime  # when it happened
    headline: str
    detail: str
    places: set[str]

    @property
    def route(self) -> Route:
        return self.subject.route

    @property
    def filed_under(self) -> Model:
        return self.subject.subject if isinstance(self.subject, Case) else self.subject


def _opened(proposal: Proposal, event: Event) -> News | None:
    revision = proposal.shared
    if revision is None or revision.shared_at is None or revision != proposal.current:
        return None
    what = "is revised" if revision.number > 1 else "is proposed"
    changes = list(revision.changes.all())
    detail = f"{proposal.organisation} proposes {wording.count(len(changes), 'change')}."
    headline = f"{proposal} {what}: {revision}"
    return News(
        key_of(revision), proposal.case, revision.shared_at, headline, detail, places_of(changes)
    )


def _decided(proposal: Proposal, event: Event) -> News | None:
    case = proposal.case
    if case.kind.is_cycle_proposal:  # the Final Rules are the one piece of news
        return None
    decision = case.decision
    results = list(decision.outcomes.filter(appeal=None).select_related("change__base"))
    return News(
        key_of(decision),
        case,
        decision.decided_at,
        f"{proposal} is decided: {proposal.shared}",
        f"Decided: {outcomes.tally(results)}.",
        places_of(one.change for one in results),
    )


def _consulted(case: Case, event: Event) -> News | None:
    filing = case.filings.exclude(round=None).last()
    return _of_request(case, filing, key_of(filing)) if filing else None


def _concluded(case: Case, event: Event) -> News | None:
    """A TOVR's decision is private until the step that makes it known."""
    if not hasattr(case, "decision") or not case.rounds.exists():
        return None
    shared = case.filings.filter(action__in=_CONCLUDING_STEPS, confidential=False).first()
    return _of_request(case, shared, key_of(case.decision)) if shared else None


def _of_request(case: Case, filing: Filing, key: str) -> News:
    keys = (one.key for one in MissingSrt.objects.filter(tovr__case=case))
    ends = {end for one in keys for end in (one.origin, one.destination)}
    family = case.procedure.family
    detail = f"{family}: {case.name}." if case.is_public else f"{family}."
    return News(key, case, filing.entered_at, f"{case}: {filing}", detail, ends)


def _published(edition: Edition, event: Event) -> News:
    changes = list(Change.objects.filter(amendments__edition=edition))
    detail = f"The {edition.title}, with {wording.count(len(changes), 'change')}."
    headline = f"{edition} is published"
    return News(key_of(edition), edition, event.at, headline, detail, places_of(changes))


def _redated(edition: Edition, event: Event) -> News:
    places = places_of(Change.objects.filter(amendments__edition=edition))
    headline = f"The date of {edition} is corrected"
    return News(key_of(event), edition, event.at, headline, event.summary, places)


def _forum(meeting: Meeting, event: Event) -> News | None:
    key, detail = key_of(event), f"It meets at {wording.when(meeting.starts_at)}."
    if event.kind == "forum.issued":
        headline, detail = f"Minutes: {meeting}", "The minutes have been issued."
    elif meeting.starts_at <= event.at:
        return None
    elif meeting.cancelled_because:
        key, headline = f"{key_of(meeting)}:cancelled", f"Cancelled: {meeting}"
        detail = meeting.cancelled_because
    else:  # an edit is news only if it moves the meeting
        times = list(groupby(meeting.history.order_by("history_id").values_list("starts_at")))
        key, headline = f"{key_of(meeting)}:{len(times)}", f"Forum: {meeting}"
    listed = Change.objects.filter(revision__in=meeting.items.values("proposal__shared"))
    return News(key, meeting, event.at, headline, detail, places_of(listed))


# The function that reads the news from an event, by the event's kind and its subject's model.
_READERS: dict[tuple[str, type[Model]], Callable[[Any, Event], News | None]] = {
    ("proposal.submitted", Proposal): _opened,
    ("round.notified", Proposal): _opened,
    ("case.decided", Proposal): _decided,
    ("round.notified", Case): _consulted,
    **{(f"step.{action}", Case): _concluded for action in _CONCLUDING_STEPS},
    ("edition.published", Edition): _published,
    ("edition.redated", Edition): _redated,
    ("forum.called", Meeting): _forum,
    ("forum.changed", Meeting): _forum,
    ("forum.cancelled", Meeting): _forum,
    ("forum.issued", Meeting): _forum,
}


_KINDS = {kind for kind, _ in _READERS}


def schedule_announcements(events: list[Event], **_: Any) -> None:
    for event in events:
        if event.kind in _KINDS and not event.private_to_id and Follow.objects.exists():
            queue.schedule("following.announce", event.number)


@queue.handler("following.announce")
@transaction.atomic
def announce(number: int) -> None:
    """Write to the followers, except whoever did it and anyone who has been told already."""
    event = Event.objects.get(number=number)
    subject = subject_of(event.subject)
    reader = _READERS.get((event.kind, type(subject))) if subject else None
    item = reader(subject, event) if reader else None
    if item is None:
        return
    direct = Message.objects.filter(about=key_of(item.filed_under), queued_at__gte=item.since)
    told = set(direct.values_list("address", flat=True))
    for person, followed in follows.followers(item.route, item.places).items():
        is_new = Announcement.objects.get_or_create(user=person, key=item.key)[1]
        if is_new and person.pk != event.actor_id and person.email not in told:
            # The message names no subject, so that no dossier shows who follows what.
            outbox.send([person], NEWS_TEMPLATE, {"news": item, "followed": followed})


def declare_digest_mail() -> None:
    paths = [f"consultation/{app}/mail/{name}.txt" for app in _CAN_WAIT for name in _CAN_WAIT[app]]
    news.declare_news(NEWS_TEMPLATE, *paths, needed_by=_meeting_time)


def _meeting_time(context: dict[str, Any]) -> datetime | None:
    subject = context["news"].subject if "news" in context else context.get("meeting")
    return subject.starts_at if isinstance(subject, Meeting) else None
