"""The outbox's pages. They never show a message's text, which may be for one organisation."""

from django import forms
from django.conf import settings
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from tprflow import wording
from tprflow.audit.log import events_about
from tprflow.jobs import queue
from tprflow.mail import corrections
from tprflow.mail.models import Message
from tprflow.web import fields
from tprflow.web.forms import Done, Form, act_once, form_page
from tprflow.web.request import Request, admin_only, long_page_of


class SearchForm(forms.Form):
    q = fields.Line("Address or subject", max_length=300)


class DiscardForm(Form):
    reason = fields.Text("Reason", missing="Say why it should not be sent.")


class MisdirectedForm(Form):
    reason = fields.Text("Reason", missing="Say how you know that the address was wrong.")


@admin_only
def outbox(request: Request) -> HttpResponse:
    mail = every = Message.objects.select_related("job", "organisation").defer("body")
    if "unsent" in request.GET:
        mail = mail.waiting()
    search = SearchForm(request.GET)
    if search.is_valid() and (words := search.cleaned_data["q"]):
        mail = mail.filter(Q(address__icontains=words) | Q(subject__icontains=words))
    context = {
        "heading": "Outbox",
        "search": search,
        "page": long_page_of(request, mail, read_from=every),
        "mail_leaves": settings.MAIL_LEAVES,
        "in_trouble": queue.in_trouble().count(),
    }
    return render(request, "console/outbox.html", context)


@admin_only
@require_POST
def retry(request: Request) -> HttpResponse:
    def again() -> Done:
        jobs = wording.count(queue.retry(queue.in_trouble()), "job")
        return Done(reverse("console:outbox"), f"{jobs} will be tried again now.")

    return act_once(request, again)


@admin_only
def message(request: Request, pk: int) -> HttpResponse:
    mail = get_object_or_404(Message, pk=pk)
    context = {
        "heading": f"Message to {mail.address}",
        "mail": mail,
        "why_not_resend": corrections.why_not_resend(mail),
        "events": events_about(mail, request.user),
    }
    return render(request, "console/message.html", context)


@admin_only
@require_POST
def resend(request: Request, pk: int) -> HttpResponse:
    mail = get_object_or_404(Message, pk=pk)

    def again() -> Done:
        going = corrections.resend(request.user, mail)
        return Done(_url_of(going), f"It is being sent to {going.address}.")

    return act_once(request, again)


@admin_only
def discard(request: Request, pk: int) -> HttpResponse:
    mail, form = get_object_or_404(Message, pk=pk), DiscardForm(request)

    def give_up() -> Done:
        corrections.discard(request.user, mail, **form.answers)
        return Done(_url_of(mail), "The message is discarded.")

    return form_page(
        form,
        give_up,
        heading="Discard a message",
        intro=f"“{mail}” will not be sent to {mail.address}. "
        "Nobody is deemed to agree to a notice that has not left.",
        button="Discard the message",
        warning=True,
        back=_url_of(mail),
    )


@admin_only
def misdirected(request: Request, pk: int) -> HttpResponse:
    mail, form = get_object_or_404(Message, pk=pk), MisdirectedForm(request)

    def mark() -> Done:
        corrections.mark_misdirected(request.user, mail, **form.answers)
        return Done(_url_of(mail), "The message does not count as a notice.")

    return form_page(
        form,
        mark,
        heading="Mark a message as wrongly addressed",
        intro=f"“{mail}” was sent to {mail.address}. It will not count as a notice. An operator "
        "that had no other copy loses no right by its silence. This cannot be undone.",
        button="Mark it as wrongly addressed",
        warning=True,
        back=_url_of(mail),
    )


def _url_of(mail: Message) -> str:
    return reverse("console:message", args=[mail.pk])
