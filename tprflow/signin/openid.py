"""Single sign-on: the OpenID Connect exchange, which allauth conducts, and whom it may sign in."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialApp, SocialLogin
from allauth.socialaccount.providers.base import AuthProcess
from allauth.socialaccount.providers.oauth2.views import OAuth2CallbackView
from allauth.socialaccount.providers.openid_connect.provider import OpenIDConnectProvider
from allauth.socialaccount.providers.openid_connect.views import OpenIDConnectOAuth2Adapter
from django.conf import settings
from django.db import transaction
from django.http import HttpRequest, HttpResponse

from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused
from tprflow.identity_providers import Provider
from tprflow.signin import adapters, alerts

logger = logging.getLogger(__name__)


def leave(request: HttpRequest, provider: Provider) -> HttpResponse:
    with _talking_to(provider):
        client = ProviderAdapter().get_provider(request, provider.key)
        response: HttpResponse = client.redirect(
            request, AuthProcess.LOGIN, next_url=adapters.wanted_page(request)
        )
        return response


def come_back(request: HttpRequest, provider: Provider) -> HttpResponse:
    with _talking_to(provider):
        response: HttpResponse = OAuth2CallbackView.adapter_view(_Exchange(request, provider.key))(
            request
        )
        return response


class ProviderAdapter(DefaultSocialAccountAdapter):
    """Ends each exchange itself, so that allauth never makes an account or stores a claim."""

    def get_provider(self, request: HttpRequest, provider: str, client_id: Any = None) -> Any:
        ours = settings.IDENTITY_PROVIDERS[provider]
        app = SocialApp(
            provider=OpenIDConnectProvider.id,
            provider_id=ours.key,
            name=ours.name,
            client_id=ours.client_id,
            secret=ours.client_secret,
            settings={
                "server_url": ours.issuer,
                "oauth_pkce_enabled": True,
                "scope": ["openid", "email"],
            },
        )
        return _Client(request, app=app)

    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> NoReturn:
        provider = settings.IDENTITY_PROVIDERS[sociallogin.account.provider]
        person = _person_for(provider, _claims(**sociallogin.account.extra_data))
        then = sociallogin.state.get("next", "")
        raise ImmediateHttpResponse(adapters.begin(request, person, by=provider.name, then=then))

    def on_authentication_error(
        self, request: HttpRequest, provider: Any, exception: Any, extra_context: Any, **_: Any
    ) -> NoReturn:
        if request.GET.get("error") == "access_denied":
            raise Refused(f"Signing in with {provider.name} was cancelled, or it turned you away.")
        if "state" not in extra_context:
            raise Refused("That sign-in took too long, or began in another browser. Start again.")
        raise ValueError(exception or f"It answered {request.GET.get('error')!r}.")


class _Exchange(OpenIDConnectOAuth2Adapter):
    def get_callback_url(self, request: HttpRequest, app: SocialApp) -> str:
        """As it was registered with the provider, whatever a proxy has done to the request."""
        return f"{settings.SITE_URL}{self.get_provider().get_callback_url()}"


class _Client(OpenIDConnectProvider):
    oauth2_adapter_class = _Exchange


def _claims(id_token: dict[str, Any], userinfo: dict[str, Any]) -> dict[str, Any]:
    """An address and whether it is verified must come from the same place."""
    if userinfo["sub"] != id_token["sub"]:  # OpenID Connect Core, 5.3.2
        raise ValueError("The ID token and the user information are about different people.")
    return max(userinfo, id_token, key=lambda one: ("email" in one, "email_verified" in one))


@contextmanager
def _talking_to(provider: Provider) -> Iterator[None]:
    """allauth lets these through when a provider is down or its answer is misshapen."""
    try:
        yield
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        logger.warning("Single sign-on with %s failed: %r", provider.key, error)
        raise Refused(
            f"{provider.name} could not be reached, or its answer could not be used. "
            "Try again later, or sign in with a password."
        ) from error


def _person_for(provider: Provider, claims: dict[str, Any]) -> User:
    """The active person with this verified address, which must be in the provider's domains."""
    email = claims.get("email")
    if not isinstance(email, str) or not email.isprintable() or "@" not in email:
        raise Refused(f"{provider.name} did not give your e-mail address.")
    email = email.lower()
    # First, so that one company cannot learn who at another has an account.
    if email.rpartition("@")[2] not in provider.domains:
        _record_wrong_domain(provider, email)
        raise Refused(f"{provider.name} is not allowed to sign in {email}.")
    if claims.get("email_verified", provider.assume_verified) not in (True, "true"):
        raise Refused(f"{provider.name} has not verified that {email} is yours.")
    person = User.objects.people().filter(email=email, is_active=True).first()
    if person is None:
        raise Refused(f"There is no active account for {email}. Ask an admin to invite you.")
    if person.invitation_has_expired:
        raise Refused("Your invitation has expired. Ask an admin to send it again.")
    return person


@transaction.atomic
def _record_wrong_domain(provider: Provider, email: str) -> None:
    for person in User.objects.people().filter(email=email):
        summary = f"Sign-in with {provider.name} was refused: the address is not in its domains."
        record(alerts.gatekeeper(), "sign_in.refused", person, summary)
