"""The pages on the way in."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from tprflow.errors import Refused
from tprflow.signin import entering, forms
from tprflow.web.request import Request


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
        then = entering.wanted_page(self.request)
        return entering.begin(self.request, form.get_user(), by="a password", then=then)


@login_not_required
@never_cache
def code(request: Request) -> HttpResponse:
    waiting = entering.awaiting_code(request)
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
    """Begun by a link. After a form, the CSP's form-action would stop the browser leaving."""
    provider = settings.IDENTITY_PROVIDERS.get(provider_id)
    if provider is None:
        raise Http404
    from tprflow.signin import openid

    try:
        return (openid.come_back if is_back else openid.leave)(request, provider)
    except Refused as refusal:
        context = {"heading": "You have not been signed in", "reason": refusal}
        return render(request, "web/refused.html", context, status=403)
