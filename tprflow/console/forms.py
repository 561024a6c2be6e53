from django import forms

from tprflow.accounts.models import Organisation, Role
from tprflow.signin.forms import Address
from tprflow.web import fields
from tprflow.web.forms import EditForm, Form
from tprflow.web.request import Request


class InviteForm(Form):
    name = fields.Line("Name", missing="Enter their name.", max_length=120)
    email = Address("E-mail address")
    role = fields.Choice(
        "Role",
        [
            (Role.PLANNER, "Planner: proposes, notifies and decides, on the routes given to them"),
            (Role.OPERATOR, "Operator: proposes, responds and appeals, for one train operator"),
            (Role.ADMIN, "Admin: publishes, imports rule books, and manages people"),
        ],
        missing="Choose a role.",
    )
    organisation = forms.ModelChoiceField(
        Organisation.objects.all(),
        required=False,
        empty_label="Choose",
        help_text="Needed only for an operator.",
        widget=forms.Select({"data-needed": True}),
    )

    def clean_organisation(self) -> Organisation:
        chosen: Organisation | None = self.cleaned_data["organisation"]
        if not chosen and self.cleaned_data.get("role") == Role.OPERATOR:
            raise forms.ValidationError("Choose the operator that they work for.")
        return chosen or Organisation.infrastructure_manager()


class PersonForm(InviteForm, EditForm):
    is_active = fields.Tick(
        "Active", hint="Someone who is not active cannot sign in. Their record stays."
    )


class OrganisationForm(EditForm):
    name = fields.Line("Name", missing="Enter the organisation's name.", max_length=120)
    kind = fields.Choice(
        "Kind",
        [(kind, kind.label) for kind in (Organisation.Kind.PASSENGER, Organisation.Kind.FREIGHT)],
        missing="Choose a kind.",
    )
    code = fields.Line(
        "Operator code",
        hint="The two letters used in timetable files, such as SW.",
        max_length=2,
        widget=forms.TextInput({"class": "govuk-input--width-4"}),
    )
    mailbox = Address(
        "Shared mailbox",
        hint="Gets a copy of every notice sent to the organisation's people.",
        required=False,
    )
    is_active = fields.Tick(
        "Active",
        hint="Deactivating it also deactivates its people, and ends their API tokens and "
        "calendars. Reactivating it does not bring them back.",
    )

    def __init__(self, request: Request, subject: Organisation) -> None:
        super().__init__(request, initial=forms.model_to_dict(subject))
        if not (subject.pk and subject.is_operator):
            del self.fields["is_active"]
        if not subject.is_operator:
            del self.fields["kind"], self.fields["code"]


class RequirementForm(EditForm):
    roles = forms.MultipleChoiceField(
        label="Who must use it",
        help_text="Tick all three for everyone. Anyone else may turn it on for themselves.",
        choices=[(role, f"{role.label}s") for role in (Role.ADMIN, Role.PLANNER, Role.OPERATOR)],
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )


class MailSearchForm(forms.Form):
    q = fields.Line("Address or subject", max_length=300)


class DiscardForm(Form):
    reason = fields.Text("Reason", missing="Say why it should not be sent.")


class MisdirectedForm(Form):
    reason = fields.Text("Reason", missing="Say how you know that the address was wrong.")
