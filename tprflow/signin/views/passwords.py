"""The pages that set a password."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.http import HttpResponse
from django.urls import reverse, reverse_lazy

from tprflow.signin import entering, forms, links, passwords, visitor
from tprflow.web.request import Request
from tprflow.web.submitting import Done, form_page


@login_not_required
def reset(request: Request) -> HttpResponse:
    form = forms.ResetForm(request)

    def send() -> Done:
        email = form.answers["email"]
        passwords.request_reset(email)
        return Done(reverse("login"), f"If {email} has an account, a link is on its way there.")

    page = form_page(
        form, send, heading="Reset your password", button="Send me a link", back=reverse("login")
    )
    return forms.with_status(form, page)


class SetFromLink(auth.PasswordResetConfirmView):
    template_name = "signin/set_password.html"
    form_class = forms.NewPasswordForm
    token_generator = links.tokens
    extra_context = {"button": "Save and sign in", "hours": links.RESET_HOURS}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        heading = "Set your password" if self.validlink else "This link no longer works"
        days = settings.INVITATION_DAYS
        return super().get_context_data(heading=heading, days=days, **context)

    def form_valid(self, form: Any) -> HttpResponse:
        """The link stands in for the old password only: any second factor is still asked for."""
        return entering.begin(self.request, form.save(), by="a password link")


class Change(auth.PasswordChangeView):
    template_name = "web/form_page.html"
    form_class = forms.ChangePasswordForm
    success_url = reverse_lazy("home")
    extra_context = {"heading": "Change your password", "back": reverse_lazy("account")}

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, "Your password is changed. Other browsers are signed out.")
        response = super().form_valid(form)
        visitor.remember(response, form.user)
        return response
