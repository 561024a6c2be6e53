from django import forms

from tprflow.accounts.models import Organisation, Role
from tprflow.signin.forms import Address
from tprflow.web import fields
from tprflow.web.submitting import Form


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
        Organisation.objects.all(), error_messages={"required": "Choose an organisation."}
    )


class PersonForm(InviteForm):
    is_active = fields.Tick(
        "Active", hint="Someone who is not active cannot sign in. Their record stays."
    )


class OrganisationForm(Form):
    name = fields.Line("Name", missing="Enter the organisation's name.", max_length=120)
    kind = fields.Choice("Kind", Organisation.Kind.choices, missing="Choose a kind.")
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
    is_active = fields.Tick("Active", hint="Deactivating it also deactivates its people.")


class RequirementForm(Form):
    roles = forms.MultipleChoiceField(
        label="Who must use it",
        help_text="Tick all three for everyone. Anyone else may turn it on for themselves.",
        choices=[(role, f"{role.label}s") for role in (Role.ADMIN, Role.PLANNER, Role.OPERATOR)],
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
