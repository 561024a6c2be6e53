from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms

from tprflow.accounts.models import Organisation, Role
from tprflow.web import fields
from tprflow.web.submitting import Form

_EMAIL_ERRORS = {
    "required": "Enter an e-mail address.",
    "invalid": "Enter an e-mail address like name@example.org.",
}


class SignInForm(auth_forms.AuthenticationForm):
    error_messages = {
        **auth_forms.AuthenticationForm.error_messages,
        "invalid_login": "That e-mail address and password do not match an active account.",
    }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["username"].error_messages["required"] = "Enter your e-mail address."
        self.fields["password"].error_messages["required"] = "Enter your password."


class ResetForm(Form):
    email = forms.EmailField(label="E-mail address", error_messages=_EMAIL_ERRORS)


class InviteForm(Form):
    name = fields.Line("Name", missing="Enter their name.", max_length=120)
    email = forms.EmailField(label="E-mail address", max_length=254, error_messages=_EMAIL_ERRORS)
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
    mailbox = forms.EmailField(
        label="Shared mailbox",
        help_text="Gets a copy of every notice sent to the organisation's people.",
        required=False,
        max_length=254,
        error_messages=_EMAIL_ERRORS,
    )
    is_active = fields.Tick("Active", hint="Deactivating it also deactivates its people.")
