"""A person's account page, and the pages for their own second factor."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from tprflow.signin import authenticators, entering, forms, requirement, second_factor
from tprflow.web.request import Request
from tprflow.web.submitting import Done, form_page

_KEY = "authenticator_key"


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
        then = entering.wanted_page(request)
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
        "then": entering.wanted_page(request) or reverse("account"),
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
