"""Writing a forum's minutes, and issuing them."""

from collections.abc import Mapping

from django.db import transaction
from django.template.loader import render_to_string
from django.utils.text import slugify

from consultation.forums import actions, meetings
from consultation.forums.models import Invitation, Item, Meeting
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.audit.log import digest, record
from tprflow.documents.services import freeze_document
from tprflow.errors import Refused


@transaction.atomic
def save(
    actor: User,
    meeting: Meeting,
    *,
    attendance: Mapping[int, tuple[str, str]],
    notes: Mapping[int, str],
    outcomes: Mapping[int, str] | None = None,
    seen: str | None = None,
) -> None:
    """`attendance` gives whether and who, by organisation id. The other two are by item id."""
    meetings.begin(actor, meeting, "write the minutes", seen)
    for organisation_id, (state, names) in attendance.items():
        meeting.invitations.filter(organisation=organisation_id).update(
            attendance=state, attendees=names if state == Invitation.Attendance.ATTENDED else ""
        )
    for item_id, text in notes.items():
        meeting.items.filter(pk=item_id).update(minutes=text)
    for item_id, outcome in (outcomes or {}).items():
        if outcome not in ("", *Item.Outcome.values):
            raise Refused("Choose an outcome from the list.", field=f"outcome_{item_id}")
        meeting.items.filter(pk=item_id).update(outcome=outcome)
    record(actor, "forum.minuted", meeting, "Saved the minutes.", private_to=actor.organisation)


@transaction.atomic
def issue(actor: User, meeting: Meeting, *, seen: str | None = None) -> None:
    """Freeze them as a PDF, tell everyone invited, and start the actions' reminders."""
    meetings.begin(actor, meeting, "issue the minutes", seen)
    if meeting.starts_at > clock.now():
        raise Refused("The meeting has not been held yet.")
    if unknown := list(meeting.invitations.filter(attendance="")):
        raise Refused(f"Say whether {wording.listing(unknown)} attended.")
    if blank := meeting.items.filter(minutes="").first():
        raise Refused(f"Write the minutes of “{blank}”, even if it was not reached.")
    if undecided := meeting.items.filter(outcome="", proposal__isnull=False).first():
        raise Refused(f"Give the outcome of “{undecided}”. If it was not reached, defer it.")
    meeting.minutes_issued_at = clock.now()
    html = render_to_string("consultation/forums/minutes_pdf.html", {"meeting": meeting})
    meeting.minutes = freeze_document(f"{slugify(str(meeting))}-minutes.pdf", html)
    meeting.save_as(actor)
    record(actor, "forum.issued", meeting, "Issued the minutes.", digest=digest(html))
    away = meeting.invitations.exclude(attendance=Invitation.Attendance.ATTENDED)
    absent = f" Not there: {wording.listing(away)}." if away else ""
    for item in meeting.items.select_related("proposal"):
        if item.proposal:
            outcome = item.get_outcome_display().lower()
            summary = f"Discussed at {meeting}. Outcome: {outcome}.{absent}"
            record(actor, "forum.discussed", item.proposal, summary, at=meeting.starts_at)
    for action in meeting.actions.all():
        actions.schedule_reminders(action)
    meetings.tell(meeting, "minutes")
    meetings.return_deferred_items(actor, meeting)
