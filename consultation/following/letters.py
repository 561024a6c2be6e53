"""The letters that can wait for a digest: none starts, moves, ends or recalls a legal period."""

from datetime import datetime
from typing import Any

from consultation.following import announcing
from consultation.forums.models import Meeting
from tprflow.mail import holding

_NEWS = {
    "cases": ("comment", "findings", "listed", "overlap", "responded", "settled"),
    "evidence": ("added", "assessed"),
    "forums": ("action", "cancelled", "invitation", "minutes", "uninvited"),
}


def declare() -> None:
    letters = (f"consultation/{app}/mail/{name}.txt" for app in _NEWS for name in _NEWS[app])
    holding.declare_news(announcing.LETTER, *letters, needed_by=_meeting_time)


def _meeting_time(context: dict[str, Any]) -> datetime | None:
    subject = context["news"].subject if "news" in context else context.get("meeting")
    return subject.starts_at if isinstance(subject, Meeting) else None
