from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from tprflow import wording
from tprflow.accounts.models import Organisation, User
from tprflow.console import forms, organisations, people
from tprflow.jobs import queue
from tprflow.mail.models import Message
from tprflow.web.request import Request, admin_only, page_of
from tprflow.web.submitting import Done, act_once, form_page


@login_not_required
def reset_password(request: Request) -> HttpResponse:
    form = forms.ResetForm(request)

    def send() -> Done:
        email = form.answers["email"]
        for person in User.objects.filter(email__iexact=email, is_active=True):
            people.send_password_link(person)
        return Done(reverse("login"), f"If {email} has an account, a link is on its way there.")

    return form_page(
        form, send, heading="Reset your password", button="Send me a link", back=reverse("login")
    )


def account(request: Request) -> HttpResponse:
    return render(request, "console/account.html", {"heading": "Your account"})


@admin_only
def people_list(request: Request) -> HttpResponse:
    everyone = User.objects.people().select_related("organisation")
    ordered = everyone.order_by("-is_active", "organisation__name", "name")
    return render(
        request,
        "console/people.html",
        {"heading": "People", "page": page_of(request, ordered, 200)},
    )


@admin_only
def invite(request: Request) -> HttpResponse:
    Organisation.infrastructure_manager()
    form = forms.InviteForm(request)

    def send() -> Done:
        person = people.invite(request.user, **form.answers)
        routes = " Give them their routes under Routes." if person.is_planner else ""
        return Done(reverse("console:people"), _invited(person) + routes)

    return form_page(
        form,
        send,
        heading="Invite someone",
        button="E-mail them an invitation",
        back=reverse("console:people"),
    )


@admin_only
@require_POST
def invite_again(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User.objects.people(), pk=pk, is_active=True)

    def send() -> Done:
        people.send_password_link(person)
        return Done(reverse("console:people"), _invited(person))

    return act_once(request, send)


def _invited(person: User) -> str:
    if settings.MAIL_LEAVES or person.has_usable_password():
        return f"A link to set a password is on its way to {person.email}."
    return f"No mail server is set, so give {person} this link: {people.password_link(person)}"


@admin_only
def person(request: Request, pk: int) -> HttpResponse:
    subject = get_object_or_404(User.objects.people(), pk=pk)
    form = forms.PersonForm(request, initial=model_to_dict(subject))
    back = reverse("console:people")

    def save() -> Done:
        people.amend(request.user, subject, **form.answers)
        return Done(back, f"Saved {subject}.")

    return form_page(form, save, heading=subject.name, back=back)


@admin_only
def organisation_list(request: Request) -> HttpResponse:
    everyone = Organisation.objects.prefetch_related("members")
    context = {"heading": "Organisations", "organisations": everyone}
    return render(request, "console/organisations.html", context)


@admin_only
def organisation(request: Request, pk: int | None = None) -> HttpResponse:
    subject = get_object_or_404(Organisation, pk=pk) if pk else Organisation()
    form = forms.OrganisationForm(request, initial=model_to_dict(subject))
    back = reverse("console:organisations")

    def save() -> Done:
        organisations.save(request.user, subject, **form.answers)
        return Done(back, f"Saved {subject}.")

    return form_page(form, save, heading=subject.name or "Add an organisation", back=back)


@admin_only
def outbox(request: Request) -> HttpResponse:
    """States and subjects only: a message's text may be meant for one organisation."""
    mail = Message.objects.select_related("job", "organisation")
    context = {
        "heading": "Outbox",
        "page": page_of(request, mail.filter(sent_at=None) if "unsent" in request.GET else mail),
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
