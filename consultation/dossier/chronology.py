"""The event log, the forums and the due dates, in one order."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q

from consultation.cases.services import appeals
from consultation.dossier.conditions import Condition
from consultation.dossier.scope import Scope
from consultation.forums.models import Invitation, Meeting
from tprflow.audit.log import key_of
from tprflow.audit.models import Event

_WORK_IN_PROGRESS = Q(kind__regex=r"^(draft|board|forum)\.", private_to__isnull=False)
# A due date's own line says these, or a forum's, or the list of who was told.
_SAID_ELSEWHERE = Q(kind__endswith=".lapsed") | Q(
    kind__in=["consultee.silent", "deadline.reminded", "forum.discussed", "edition.printed"]
)


@dataclass(frozen=True)
class Moment:
    """One of the last three is set."""

    at: datetime
    about: str = ""
    event: Event | None = None
    meeting: Meeting | None = None
    condition: Condition | None = None

    @property
    def attendance(self) -> list[tuple[str, list[Invitation]]]:
        """Until the minutes are issued, it is the planners' own note."""
        if not (self.meeting and self.meeting.minutes_id):
            return []
        invited = self.meeting.invitations.all()
        groups = (
            (label, [one for one in invited if one.attendance == state])
            for state, label in Invitation.Attendance.choices
        )
        return [(str(label), names) for label, names in groups if names]


def of(scope: Scope, conditions: list[Condition]) -> list[Moment]:
    names = {key_of(subject): str(subject) for subject in scope.subjects}
    shared = Q(private_to=None) | Q(private_to=scope.viewer.organisation_id)
    events = Event.objects.filter(shared, subject__in=names).exclude(
        _WORK_IN_PROGRESS | _SAID_ELSEWHERE
    )
    shown = appeals.events_as_shown(events.select_related("organisation"), scope.viewer)
    held = [one for one in scope.meetings if not one.cancelled_because]
    moments = [
        *(Moment(one.deadline.due_at, condition=one) for one in conditions),
        *(Moment(one.starts_at, meeting=one) for one in held),
        *(Moment(one.at, names[one.subject], one) for one in shown),
    ]
    return sorted(moments, key=lambda moment: moment.at)
