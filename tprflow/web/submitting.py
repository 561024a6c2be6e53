"""One way to handle a form: act once, and on any refusal show it again with all that was typed."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.deprecation import MiddlewareMixin

from tprflow import arrival
from tprflow.audit.log import digest
from tprflow.compiled import compiled
from tprflow.errors import NotAllowed, Refused, Stale, Unavailable
from tprflow.web.conditions import ConditionalForm
from tprflow.web.fields import Files
from tprflow.web.models import Submission
from tprflow.web.request import Request


@dataclass(frozen=True)
class Done:
    """Where to go after acting, and what to say there."""

    url: str
    message: str = ""


class Form(ConditionalForm):
    """`seen` stands for what the person was shown. A service compares it to catch a stale form."""

    use_required_attribute = False

    token = forms.CharField(widget=forms.HiddenInput, required=False)
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, request: Request, *, seen: object = "", **options: Any) -> None:
        posted = (request.POST.copy(), request.FILES) if request.method == "POST" else ()
        super().__init__(*posted, **options)
        self.request = request
        self.current = str(seen)
        self.initial = {**self.initial, "token": secrets.token_hex(12), "seen": self.current}

    def full_clean(self) -> None:
        for field in self.fields.values():
            if isinstance(field, Files):
                field.uploader = self.request.user
        super().full_clean()

    @property
    def answers(self) -> dict[str, Any]:
        return {k: v for k, v in self.cleaned_data.items() if k not in ("token", "seen")}

    @property
    def was_seen(self) -> str:
        return str(self.cleaned_data["seen"])

    def refuse(self, refusal: Refused) -> None:
        self.add_error(refusal.field if refusal.field in self.fields else None, str(refusal))
        if isinstance(refusal, Stale):
            # The page now shows the present state, so sending it again is a fresh choice.
            self.data["seen"] = self.current  # type: ignore[index]


def form_page(
    form: Form, act: Callable[[], Done], template: str = "web/form_page.html", **context: Any
) -> HttpResponse:
    """Show the form; when it is sent and valid, call `act` in one transaction."""
    request, status = form.request, 200
    try:
        if form.is_valid():
            return act_once(request, act)
    except Refused as refusal:
        form.refuse(refusal)
        status = 403 if isinstance(refusal, NotAllowed) else 200
    except Unavailable as fault:
        form.add_error(None, str(fault))
        status = 503
    return render(request, template, {"form": form, **context}, status=status)


@arrival.noted()
def act_once(request: Request, act: Callable[[], Done]) -> HttpResponse:
    """Also for a button with nothing to fill in, whose refusal gets a page of its own."""
    with transaction.atomic():
        # A second click waits here on the first one's row, then finds it.
        submission, is_first = Submission.objects.get_or_create(key=_key(request))
        if not is_first:
            return _repeated(request, submission)
        done = act()
        submission.led_to = done.url
        submission.save()
    if done.message:
        messages.success(request, done.message)
    return redirect(done.url)


class RepeatMiddleware(MiddlewareMixin):
    """Answers a repeated form before its view can object that the moment has passed."""

    def process_view(self, request: HttpRequest, view: Any, *_: Any) -> HttpResponse | None:
        if getattr(view, "csrf_exempt", False):  # not one of our forms
            return None
        if request.method == "POST" and request.POST.get("token"):
            submission = _submitted.first(_key(request))
            return _repeated(request, submission) if submission else None
        return None


@compiled
def _submitted(key: str) -> QuerySet[Submission]:
    return Submission.objects.filter(key=key)


def _key(request: HttpRequest) -> str:
    if not request.POST.get("token"):
        return secrets.token_hex(32)
    files = [(file.name, file.size) for _, many in request.FILES.lists() for file in many]
    typed = {name: v for name, v in request.POST.lists() if name != "csrfmiddlewaretoken"}
    return digest([request.user.pk, request.path, typed, files])


def _repeated(request: HttpRequest, submission: Submission) -> HttpResponse:
    messages.info(request, "That form was sent twice. It has been recorded once.")
    return redirect(submission.led_to)
