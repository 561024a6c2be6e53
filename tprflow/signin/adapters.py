"""The one way into a session. allauth holds a sign-in back until its second factor is given."""

from datetime import timedelta
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.stages import LoginStage, LoginStageController
from allauth.account.utils import perform_login
from django.contrib import auth
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from tprflow import clock
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.signin import throttle
from tprflow.web.request import is_ours

_ENTERED_AT = "entered_at"
_FRESH = timedelta(minutes=10)


def begin(request: HttpRequest, person: User, *, by: str, then: str = "") -> HttpResponse:
    """Sign someone in, or ask for their code first. `by` says how they proved who they are."""
    auth.logout(request)
    response: HttpResponse = perform_login(
        request, person, redirect_url=then, signal_kwargs={"by": by}
    )
    return response


def awaiting_code(request: HttpRequest) -> LoginStage | None:
    """The sign-in that awaits a code. It lapses after 15 minutes, or if the account changes."""
    return LoginStageController.enter(request, "mfa_authenticate")


def is_fresh(request: HttpRequest) -> bool:
    """Whether they signed in so recently that they need not give their password again."""
    entered_at: float = request.session.get(_ENTERED_AT, 0)
    return clock.now().timestamp() - entered_at < _FRESH.total_seconds()


def wanted_page(request: HttpRequest) -> str:
    """Where the visitor was going, if that is a page of ours."""
    place = request.POST.get("next") or request.GET.get("next", "")
    return place if is_ours(place) and place.isprintable() and len(place) < 2000 else ""


class AccountAdapter(DefaultAccountAdapter):
    def get_login_stages(self) -> list[str]:
        return ["allauth.mfa.stages.AuthenticateStage"]

    def post_login(
        self,
        request: HttpRequest,
        user: User,
        *,
        signal_kwargs: dict[str, str],
        redirect_url: str,
        **_: Any,
    ) -> HttpResponse:
        with transaction.atomic():
            record(user, "sign_in.made", user, f"Signed in with {signal_kwargs['by']}.")
        request.session.clear_expired()  # No scheduled job does this.
        request.session[_ENTERED_AT] = clock.now().timestamp()
        response = redirect(redirect_url or "home")
        throttle.remember(response, user)
        return response
