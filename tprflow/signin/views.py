"""The pages for signing in, setting a password and managing one's own account."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse, reverse_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from tprflow.errors import Refused
from tprflow.signin import (
    adapters,
    authenticators,
    forms,
    passwords,
    requirement,
    second_factor,
    throttle,
)
from tprflow.web.forms import Done, form_page
from tprflow.web.request import Request

_KEY = "authenticator_key"  # where the session keeps the key of an app that is being set up


class SignIn(auth.LoginView):
    template_name = "signin/sign_in.html"
    form_class = forms.SignInForm
    extra_context = {"heading": "Sign in", "button": "Sign in"}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        providers = sorted(settings.IDENTITY_PROVIDERS.values(), key=lambda one: one.name.lower())
        return super().get_context_data(providers=providers, **context)

    def form_invalid(self, form: Any) -> HttpResponse:
        return forms.with_status(form, super().form_invalid(form))

    def form_valid(self, form: Any) -> HttpResponse:
        then = adapters.wanted_page(self.request)
        return adapters.begin(self.request, form.get_user(), by="a password", then=then)


@login_not_required
@never_cache
def code(request: Request) -> HttpResponse:
    waiting = adapters.awaiting_code(request)
    if waiting is None:
        if request.user.is_authenticated:
            return redirect("home")
        messages.info(request, "That sign-in has lapsed. Start again.")
        return redirect("login")
    form = forms.CodeForm(request, waiting.login.user)
    if form.is_valid():
        waiting.login.signal_kwargs["by"] += " and a code"
        response: HttpResponse = waiting.exit()
        return response
    context = {"heading": "Enter your code", "button": "Sign in", "back": reverse("login")}
    return forms.with_status(form, render(request, "signin/code.html", context | {"form": form}))


@login_not_required
@require_GET
@never_cache
def single_sign_on(request: HttpRequest, provider_id: str, is_back: bool = False) -> HttpResponse:
    """This starts from a link, as the content security policy stops a form leaving the site."""
    provider = settings.IDENTITY_PROVIDERS.get(provider_id)
    if provider is None:
        raise Http404
    from tprflow.signin import openid  # It is slow to import, and many installations never use it.

    try:
        return (openid.come_back if is_back else openid.leave)(request, provider)
    except Refused as refusal:
        context = {"heading": "You have not been signed in", "reason": refusal}
        return render(request, "web/refused.html", context, status=403)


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
    token_generator = passwords.tokens
    extra_context = {"button": "Save and sign in", "hours": passwords.RESET_HOURS}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        heading = "Set your password" if self.validlink else "This link no longer works"
        days = settings.INVITATION_DAYS
        return super().get_context_data(heading=heading, days=days, **context)

    def form_valid(self, form: Any) -> HttpResponse:
        """The link stands in for the old password only: any second factor is still asked for."""
        return adapters.begin(self.request, form.save(), by="a password link")


class Change(auth.PasswordChangeView):
    template_name = "web/form_page.html"
    form_class = forms.ChangePasswordForm
    success_url = reverse_lazy("home")
    extra_context = {"heading": "Change your password", "back": reverse_lazy("account")}

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, "Your password is changed. Other browsers are signed out.")
        response = super().form_valid(form)
        throttle.remember(response, form.user)
        return response


def account(request: Request) -> HttpResponse:
    context = {
        "heading": "Your account",
        "has_app": authenticators.has_app(request.user),
        "codes_left": authenticators.recovery_codes_left(request.user),
        "has_unseen_codes": authenticators.has_unseen_recovery_codes(request.user),
        "is_required": requirement.applies_to(request.user),
    }
    return render(request, "signin/account.html", context)


@never_cache
def set_up(request: Request) -> HttpResponse:
    # Kept until it is used: a phone may reload this page on the way back from the app.
    key = request.session.setdefault(_KEY, authenticators.new_key())
    form, is_held = forms.SetUpForm(request, key), requirement.is_unmet(request.user)
    link = authenticators.app_link(request.user, key)

    def turn_on() -> Done:
        second_factor.turn_on(request.user, key=key, step=form.step)
        del request.session[_KEY]
        update_session_auth_hash(request, request.user)
        then = adapters.wanted_page(request)
        address = reverse("recovery_codes", query={"next": then} if then else None)
        return Done(address, "Two-factor sign-in is on. Other browsers are signed out.")

    return form_page(
        form,
        turn_on,
        "signin/set_up.html",
        heading="Move to a new app" if form.is_moving else "Set up two-factor sign-in",
        button="Use the new app" if form.is_moving else "Turn on two-factor sign-in",
        back=None if is_held else reverse("account"),
        is_held=is_held,
        app_link=link,
        qr_code=authenticators.qr_code(link),
        key=" ".join(key[at : at + 4] for at in range(0, len(key), 4)),
    )


@never_cache
def recovery_codes(request: Request) -> HttpResponse:
    context = {
        "heading": "Your recovery codes",
        "codes": authenticators.reveal_recovery_codes(request.user),
        "then": adapters.wanted_page(request) or reverse("account"),
    }
    return render(request, "signin/recovery_codes.html", context)


def renew_recovery_codes(request: Request) -> HttpResponse:
    def renew() -> Done:
        second_factor.renew_recovery_codes(request.user)
        return Done(reverse("recovery_codes"))

    return _given_a_code(
        request, renew, "Make new recovery codes", intro="Your present ones will stop working."
    )


def turn_off(request: Request) -> HttpResponse:
    second_factor.require_optional(request.user)

    def remove() -> Done:
        second_factor.turn_off(request.user)
        return Done(reverse("account"), "Two-factor sign-in is off.")

    intro = "Anyone who has your password will be able to act as you."
    return _given_a_code(request, remove, "Turn off two-factor sign-in", intro=intro, warning=True)


def _given_a_code(
    request: Request, act: Callable[[], Done], action: str, **context: Any
) -> HttpResponse:
    if not authenticators.has_app(request.user):
        return redirect("second_factor")
    form = forms.CodeForm(request, request.user)
    return form_page(form, act, heading=action, button=action, back=reverse("account"), **context)
