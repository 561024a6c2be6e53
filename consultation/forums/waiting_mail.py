"""Discarding a forum's mail that has become untrue while it waited to leave."""

from typing import Any

from django.dispatch import receiver
from django.urls import reverse

from consultation.forums.models import Meeting
from tprflow import clock, wording
from tprflow.accounts.models import Organisation
from tprflow.audit.log import subject_of
from tprflow.mail import signals
from tprflow.mail.models import Message
from tprflow.mail.signals import Outdated

_INVITATION = "consultation/forums/mail/invitation.txt"
_REMINDER = "consultation/forums/mail/action.txt"


@receiver(signals.leaving)
def discard_if_outdated(message: Message, **_: Any) -> None:
    if message.letter not in (_INVITATION, _REMINDER) or not message.about:
        return
    meeting = subject_of(message.about)
    assert isinstance(meeting, Meeting)
    if message.letter == _REMINDER:
        still_open = meeting.actions.filter(done_at=None)
        links = (reverse("forums:close_action", args=[action.pk]) for action in still_open)
        if not any(link in message.body for link in links):
            raise Outdated("The action has been closed.")
    elif meeting.cancelled_because:
        raise Outdated("The forum has been cancelled.")
    elif meeting.starts_at <= clock.now():
        raise Outdated("The forum has been held.")
    elif wording.when(meeting.starts_at) not in message.body:
        raise Outdated("The forum has been moved.")
    elif message.organisation.is_operator and not _is_invited(message.organisation, meeting):
        raise Outdated(f"{message.organisation} has been taken off the forum’s list.")


def _is_invited(organisation: Organisation, meeting: Meeting) -> bool:
    return meeting.invitations.filter(organisation=organisation).exists()
