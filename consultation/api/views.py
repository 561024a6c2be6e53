"""The pages that make and revoke a person's tokens, and the API reference."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from consultation.api import reference, tokens, v1
from consultation.api.models import Token
from tprflow.web import fields
from tprflow.web.forms import Done, Form, act_once, form_page
from tprflow.web.request import Request


class TokenForm(Form):
    name = fields.Line(
        "Name", missing="Give the token a name.", hint="Say what will use it.", max_length=80
    )
    is_read_only = fields.Tick(
        "Read-only", hint="It can read all that you can, and change nothing.", initial=True
    )


@never_cache
def make_token(request: Request) -> HttpResponse:
    form, back, secret = TokenForm(request), reverse("account"), ""

    def make() -> Done:
        nonlocal secret
        secret = tokens.make(request.user, **form.answers)
        return Done(back)

    page = form_page(
        form,
        make,
        heading="Make an API token",
        intro="A program that holds the token acts as you, and the record names you.",
        button="Make the token",
        back=back,
    )
    if not secret:
        return page
    # No redirect: it would have to carry the secret in the session, which is stored.
    context = {"heading": "Copy your token now", "secret": secret, "back": back}
    me = request.build_absolute_uri(reverse("api:read_me"))
    return render(request, "consultation/api/token.html", context | {"me": me})


@require_POST
def revoke_token(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(Token, pk=pk, owner=request.user)

    def revoke() -> Done:
        tokens.revoke(request.user, token)
        return Done(reverse("account"), f"“{token}” is revoked.")

    return act_once(request, revoke)


@login_not_required
def docs(request: HttpRequest) -> HttpResponse:
    context = {"heading": "API reference", **reference.page_context(v1.document())}
    return render(request, "consultation/api/reference.html", context)


def openapi(request: HttpRequest) -> HttpResponse:
    return JsonResponse(v1.document())
