from django import forms

from consultation.forums import agenda, services
from consultation.forums.models import Invitation, Item, Meeting
from tprflow.accounts.models import Organisation
from tprflow.web import fields
from tprflow.web.forms import EditForm, Form
from tprflow.web.request import Request

NO_OUTCOME = "none"


class MeetingForm(EditForm):
    title = fields.Line("Title", missing="Give the meeting a title.")
    starts_at = fields.Moment("Date and time", missing="Enter when it starts.")
    venue = fields.Line("Where", hint="A room, a link, or both.", max_length=300)

    def __init__(self, request: Request, meeting: Meeting) -> None:
        route, saved = meeting.route, meeting if meeting.pk else None
        proposals = agenda.discussable(route, saved)
        returned = saved.items.exclude(deferred_from=None) if saved else Item.objects.none()
        self.returning = list(returned) if saved else agenda.deferred(route)
        proposals = proposals.exclude(forum_items__in=returned)
        initial = {
            "title": f"{route} TPR forum",
            "invited": route.operators.all(),
            "proposals": proposals,
        }
        if saved:
            items = list(saved.items.filter(deferred_from=None))
            initial = {name: getattr(saved, name) for name in ("title", "starts_at", "venue")} | {
                "invited": [one.organisation_id for one in saved.invitations.all()],
                "proposals": [one.proposal_id for one in items if one.proposal_id],
                "other_items": "\n".join(one.title for one in items if not one.proposal_id),
            }
        super().__init__(request, seen=meeting.serial, initial=initial)
        self.fields["proposals"] = fields.Several(
            "Open proposals to discuss", proposals, named=lambda one: f"{one}: {one.shared}"
        )
        self.fields["other_items"] = fields.Text("Other items", hint="One to a line.", rows=3)
        self.fields["invited"] = fields.Several("Invite", Organisation.operators())

    def arrangements(self) -> services.Arrangements:
        given = self.answers
        others = [line.strip() for line in given.pop("other_items").splitlines() if line.strip()]
        return services.Arrangements(**given, other_items=others)


class OrderForm(EditForm):
    def __init__(self, request: Request, meeting: Meeting) -> None:
        super().__init__(request, seen=meeting.serial)
        self.agenda = list(meeting.items.all())
        places = [(place, place) for place in range(1, len(self.agenda) + 1)]
        for place, item in enumerate(self.agenda, start=1):
            self.fields[f"place_{item.pk}"] = fields.Choice(
                item.title,
                places,
                missing=f"Choose a place for “{item}”.",
                initial=place,
                widget=forms.Select,
            )

    def places(self) -> dict[int, int]:
        return {item.pk: int(self.answers[f"place_{item.pk}"]) for item in self.agenda}


class MinutesForm(EditForm):
    def __init__(self, request: Request, meeting: Meeting) -> None:
        super().__init__(request, seen=meeting.serial)
        self.invitations = list(meeting.invitations.select_related("organisation"))
        self.agenda = list(meeting.items.all())
        for one in self.invitations:
            self.fields[f"attendance_{one.organisation_id}"] = fields.Choice(
                str(one),
                Invitation.Attendance.choices,
                initial=one.attendance,
                widget=forms.RadioSelect({"inline": True}),
            )
            self.fields[f"attendees_{one.organisation_id}"] = fields.Line(
                f"Who came from {one}?", initial=one.attendees, max_length=300
            )
            self.show_when(
                f"attendance_{one.organisation_id}",
                [Invitation.Attendance.ATTENDED],
                f"attendees_{one.organisation_id}",
            )
        for item in self.agenda:
            self.fields[f"item_{item.pk}"] = fields.needed(
                fields.Text(item.title, initial=item.minutes)
            )
            none = [] if item.proposal_id else [(NO_OUTCOME, "None: for information")]
            self.fields[f"outcome_{item.pk}"] = fields.Choice(
                f"Outcome of “{item}”",
                [*Item.Outcome.choices, *none],
                initial=item.outcome or ("" if item.proposal_id else NO_OUTCOME),
                widget=forms.RadioSelect({"inline": True}),
            )

    def attendance_fields(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        ids = (one.organisation_id for one in self.invitations)
        return [(self[f"attendance_{pk}"], self[f"attendees_{pk}"]) for pk in ids]

    def item_fields(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"item_{item.pk}"], self[f"outcome_{item.pk}"]) for item in self.agenda]

    def attendance(self) -> dict[int, tuple[str, str]]:
        given, ids = self.answers, (one.organisation_id for one in self.invitations)
        return {pk: (given[f"attendance_{pk}"], given[f"attendees_{pk}"]) for pk in ids}

    def notes(self) -> dict[int, str]:
        return {item.pk: self.answers[f"item_{item.pk}"] for item in self.agenda}

    def outcomes(self) -> dict[int, str]:
        given = {item.pk: self.answers[f"outcome_{item.pk}"] for item in self.agenda}
        return {pk: "" if outcome == NO_OUTCOME else outcome for pk, outcome in given.items()}


class ActionForm(Form):
    text = fields.Text("What is to be done?", missing="Say what is to be done.", rows=2)
    due_on = fields.Day("By when?", missing="Enter the date that it is due.")

    def __init__(self, request: Request, meeting: Meeting) -> None:
        super().__init__(request)
        involved = [
            *meeting.invitations.values_list("organisation", flat=True),
            request.user.organisation_id,
        ]
        self.fields["owner"] = forms.ModelChoiceField(
            Organisation.objects.filter(pk__in=involved),
            error_messages={"required": "Choose its owner."},
        )
        self.fields["item"] = forms.ModelChoiceField(
            Item.objects.filter(meeting=meeting), label="Agenda item", required=False
        )


class CancelForm(Form):
    reason = fields.Text("Why is it cancelled?", missing="Say why it is cancelled.", rows=2)


class OutcomeForm(Form):
    outcome = fields.Text("What was done?", missing="Say what was done.", rows=3)
