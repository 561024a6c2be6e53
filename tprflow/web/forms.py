"""How every form is handled: it acts once, keeps what was typed, and notices a stale save."""

import json
import secrets
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.choices import flatten_choices
from django.utils.deprecation import MiddlewareMixin

from tprflow import arrival, wording
from tprflow.audit.log import digest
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
    """The base of every form that changes something. It binds itself to a POST.

    `token` tells a second click from a new submission. `seen` stands for the state that the person
    was shown, which a service compares with the present state to catch a stale form.
    """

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
    """Call `act` unless this submission has been acted on. A button's view calls this directly."""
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
            submission = Submission.objects.filter(key=_key(request)).first()
            return _repeated(request, submission) if submission else None
        return None


class EditForm(Form):
    """A form that opens on stored values and replaces them.

    It remembers the values that it opened on. If someone else has saved since, it is shown again
    instead of being saved. A field that only they changed takes their value. A field that both
    changed keeps what was typed, with their value beside it.
    """

    opened_on = forms.CharField(widget=forms.HiddenInput, required=False)

    def get_initial_for_field(self, field: forms.Field, field_name: str) -> Any:
        if field_name == "opened_on":
            return json.dumps({one.name: _digest_of(one, one.initial) for one in self._editable()})
        return super().get_initial_for_field(field, field_name)

    @property
    def answers(self) -> dict[str, Any]:
        return {name: value for name, value in super().answers.items() if name != "opened_on"}

    def full_clean(self) -> None:
        opened_on = self._opened_on()
        changed = [
            one
            for one in self._editable()
            if one.name in opened_on
            and _digest_of(one, one.initial) not in (opened_on[one.name], _digest_of(one, one.data))
        ]
        clashes = [one for one in changed if _digest_of(one, one.data) != opened_on[one.name]]
        taken = [one for one in changed if one not in clashes]
        for one in taken:
            self.data.setlist(one.html_name, _as_sent(one, one.initial))  # type: ignore[attr-defined]
        super().full_clean()
        if changed:
            self._refuse_as_stale(taken, clashes)

    def _refuse_as_stale(
        self, taken: list[forms.BoundField], clashes: list[forms.BoundField]
    ) -> None:
        message = "This has been saved since you opened it, so your changes are not saved yet."
        if taken:
            labels = wording.listing(f"“{one.label}”" for one in taken)
            message += f" The form now has what was saved for {labels}."
        self.refuse(Stale(f"{message} Check it, then send it again."))
        for one in clashes:
            self.add_error(one.name, f"{one.label} has been saved as {_in_words(one)}.")
        self.data["opened_on"] = self["opened_on"].initial  # type: ignore[index]

    def _editable(self) -> list[forms.BoundField]:
        return [one for one in self.visible_fields() if not isinstance(one.field, Files)]

    def _opened_on(self) -> dict[str, str]:
        """A digest of each value that the form opened on, if it was sent from its own page."""
        try:
            digests = json.loads(self.data.get("opened_on", ""))
        except (ValueError, RecursionError):
            return {}
        return digests if isinstance(digests, dict) else {}


class EditMiddleware:
    """Makes saves of the same `EditForm` page take turns, so that each sees the one before."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        is_ours = request.method == "POST" and not request.path.startswith("/api/")
        if not (is_ours and request.user.is_authenticated and "opened_on" in request.POST):
            return self.get_response(request)
        with transaction.atomic():
            Submission.objects.select_for_update().get_or_create(key=digest(request.path))
            return self.get_response(request)


def _key(request: HttpRequest) -> str:
    if not request.POST.get("token"):
        return secrets.token_hex(32)
    files = [(file.name, file.size) for _, many in request.FILES.lists() for file in many]
    typed = {name: v for name, v in request.POST.lists() if name != "csrfmiddlewaretoken"}
    return digest([request.user.pk, request.path, typed, files])


def _repeated(request: HttpRequest, submission: Submission) -> HttpResponse:
    messages.info(request, "That form was sent twice. It has been recorded once.")
    return redirect(submission.led_to)


def _as_sent(field: forms.BoundField, value: Any) -> list[str]:
    """What a browser sends for a field that shows this value."""
    widget = field.field.widget
    if isinstance(widget, forms.CheckboxInput):
        return ["on"] if value else []
    shown = widget.format_value(field.field.prepare_value(value))
    texts = shown if isinstance(shown, list) else [shown or ""]
    return sorted(filter(None, (str(text).replace("\r\n", "\n").strip() for text in texts)))


def _digest_of(field: forms.BoundField, value: Any) -> str:
    return digest(_as_sent(field, value))[:12]


def _in_words(field: forms.BoundField) -> str:
    """The field's stored value, as its page would show it."""
    texts = _as_sent(field, field.initial)
    if isinstance(field.field.widget, forms.CheckboxInput):
        return "ticked" if texts else "not ticked"
    choices: Any = flatten_choices(getattr(field.field, "choices", ()))
    labels = {str(value): label for value, label in choices}
    return wording.listing(f"“{labels.get(text, text)}”" for text in texts) or "blank"
