"""The forms for signing in and for changing how one signs in.

They check passwords and codes while they are cleaned. A check made later would be inside the
view's transaction, where a refusal would roll back the count of wrong guesses.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.http import HttpResponse

from tprflow.accounts.models import User
from tprflow.errors import Refused
from tprflow.signin import adapters, authenticators, passwords, second_factor, throttle
from tprflow.web import fields
from tprflow.web.forms import Form
from tprflow.web.request import Request

_APP_OR_RECOVERY = "The 6 digits that it shows for tprflow, or one of your recovery codes."


class Address(forms.EmailField):
    def __init__(self, label: str, *, hint: str = "", **options: Any) -> None:
        errors = {
            "required": "Enter an e-mail address.",
            "invalid": "Enter an e-mail address like name@example.org.",
        }
        super().__init__(
            label=label, help_text=hint, max_length=254, error_messages=errors, **options
        )


class Code(fields.Line):
    def __init__(self, label: str, *, hint: str = "") -> None:
        attrs = {
            "class": "govuk-input--width-10",
            "autocomplete": "one-time-code",
            "inputmode": "numeric",
        }
        missing = f"Enter the {label.lower()}."
        super().__init__(label, missing=missing, hint=hint, widget=forms.TextInput(attrs))


@contextmanager
def _shown_on(form: forms.BaseForm, field: str | None) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        code = "throttled" if isinstance(refusal, throttle.Throttled) else None
        form.add_error(field, forms.ValidationError(str(refusal), code))


def with_status(form: forms.BaseForm, page: HttpResponse) -> HttpResponse:
    """429 for an attempt over a limit, so that a proxy's log shows it."""
    if any(form.has_error(field, "throttled") for field in form.errors):
        page.status_code = 429
    return page


class SignInForm(auth_forms.AuthenticationForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["username"].error_messages["required"] = "Enter your e-mail address."
        self.fields["password"].error_messages["required"] = "Enter your password."

    def clean(self) -> dict[str, Any]:
        if self.request and not self.errors:
            email, password = self.cleaned_data["username"], self.cleaned_data["password"]
            with _shown_on(self, None):
                self.user_cache = passwords.authenticate(self.request, email, password)
        return self.cleaned_data


class ResetForm(Form):
    email = Address("E-mail address", widget=forms.EmailInput({"autocomplete": "email"}))

    def clean(self) -> None:
        if not self.errors:
            with _shown_on(self, None):
                passwords.allow_reset(self.request, self.cleaned_data["email"])


class NewPasswordForm(auth_forms.SetPasswordForm):
    error_messages = {"password_mismatch": "The two passwords are not the same."}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        first, second = self.fields["new_password1"], self.fields["new_password2"]
        first.help_text = "At least 10 characters, and not a common password."
        first.error_messages["required"] = "Enter a new password."
        second.label, second.help_text = "New password again", ""
        second.error_messages["required"] = "Enter the new password again."

    def save(self, commit: bool = True) -> Any:
        passwords.change(self.user, self.cleaned_data["new_password1"])
        return self.user


def _current_password() -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "current-password"})
    missing = "Enter your current password."
    return fields.Line(
        "Current password", missing=missing, max_length=None, strip=False, widget=widget
    )


class ChangePasswordForm(NewPasswordForm):
    old_password = _current_password()
    field_order = ["old_password"]

    def clean_old_password(self) -> None:
        with _shown_on(self, "old_password"):
            passwords.confirm(self.user, self.cleaned_data["old_password"])


class CodeForm(Form):
    code = Code("Code from your app", hint=_APP_OR_RECOVERY)

    def __init__(self, request: Request, person: User) -> None:
        super().__init__(request)
        self.person = person

    def clean(self) -> None:
        if not self.errors:
            with _shown_on(self, "code"):
                second_factor.check_code(self.person, self.cleaned_data["code"])


class SetUpForm(Form):
    """Asks for the best proof that the person has, so that a borrowed browser cannot do this."""

    code = Code("Code from the app", hint="The 6 digits that it now shows for tprflow.")
    old_code = Code("Code from your old app", hint=_APP_OR_RECOVERY)
    password = _current_password()

    def __init__(self, request: Request, key: str) -> None:
        super().__init__(request)
        self.key = key
        self.is_moving = authenticators.has_app(request.user)
        if not self.is_moving:
            del self.fields["old_code"]
        if self.is_moving or adapters.is_fresh(request) or not request.user.has_usable_password():
            del self.fields["password"]

    def clean(self) -> None:
        person, answers = self.request.user, self.cleaned_data
        if "code" in answers:
            with _shown_on(self, "code"):
                self.step = second_factor.first_step(self.key, answers["code"])
        if "password" in answers:
            with _shown_on(self, "password"):
                passwords.confirm(person, answers["password"])
        if self.is_moving and not self.errors:  # last, as it may spend a recovery code
            with _shown_on(self, "old_code"):
                second_factor.check_code(person, answers["old_code"])
