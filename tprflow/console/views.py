"""The admin's pages for people, how they sign in, organisations and the outbox."""

from django.conf import settings
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db.models import Case, Count, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.functions import Coalesce, Lower
from django.forms import model_to_dict
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from tprflow import clock, wording
from tprflow.accounts.models import Organisation, Role, User
from tprflow.audit.log import events_about
from tprflow.console import forms, organisations, people
from tprflow.jobs import queue
from tprflow.mail import corrections
from tprflow.mail.models import Message
from tprflow.signin import authenticators, passwords, requirement, second_factor
from tprflow.web.forms import Done, Form, act_once, form_page
from tprflow.web.lists import Column, Filter, containing, list_page, one_of
from tprflow.web.pagination import BlanksLast
from tprflow.web.request import Request, admin_only, long_page_of

_STATES = {
    "active": "Active",
    "invited": "Invited",
    "expired": "Invitation expired",
    "deactivated": "Deactivated",
}
_ROLES = {role.value: role.label for role in Role if role != Role.PROCESS}

_PEOPLE_COLUMNS = [
    Column("Name", lambda one: one.name, ["name"]),
    Column("E-mail address", lambda one: one.email, ["email"]),
    Column("Organisation", lambda one: one.organisation, ["organisation__name"]),
    Column("Role", lambda one: one.get_role_display(), ["role"]),
    Column("State", lambda one: _STATES[one.state], ["state"]),
    Column("Last sign-in", lambda one: one.last_login, [BlanksLast("last_login")]),
    Column("Two-factor", lambda one: "On" if one.has_app else "Off", ["has_app"]),
]
_PEOPLE_FILTERS = [
    containing("Name, address or organisation", "name", "email", "organisation__name"),
    one_of("role", "Role", "role", _ROLES),
    one_of("state", "State", "state", _STATES),
    Filter(
        "two-factor", "Two-factor", lambda key: Q(has_app=key == "on"), {"on": "On", "off": "Off"}
    ),
]


_ORGANISATION_COLUMNS = [
    Column("Name", lambda one: one.name, [Lower("name")]),
    Column("Kind", lambda one: one.get_kind_display(), ["kind"]),
    Column("Code", lambda one: one.code, ["code"]),
    Column("Shared mailbox", lambda one: one.mailbox, ["mailbox"]),
    Column("People", lambda one: one.people, ["people"]),
]


@admin_only
def people_list(request: Request) -> HttpResponseBase:
    return list_page(
        request,
        "console/people.html",
        _people(),
        heading="People",
        columns=_PEOPLE_COLUMNS,
        filters=_PEOPLE_FILTERS,
        frame="console/base.html",
    )


@admin_only
def invite(request: Request) -> HttpResponse:
    form = forms.InviteForm(request)

    def send() -> Done:
        person = people.invite(request.user, **form.answers)
        routes = " Give them their routes under Routes." if person.is_planner else ""
        return Done(reverse("console:people"), _invited(person) + routes)

    return form_page(
        form,
        send,
        heading="Invite someone",
        intro=f"They have {wording.count(settings.INVITATION_DAYS, 'day')} to accept.",
        button="E-mail them an invitation",
        back=reverse("console:people"),
    )


@admin_only
@require_POST
def invite_again(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User.objects.people(), pk=pk, is_active=True)

    def send() -> Done:
        people.invite_again(request.user, person)
        return Done(reverse("console:people"), _invited(person))

    return act_once(request, send)


@admin_only
def person(request: Request, pk: int) -> HttpResponse:
    shown = get_object_or_404(_people(), pk=pk)
    form = forms.PersonForm(request, initial=model_to_dict(shown))
    back = reverse("console:people")

    def save() -> Done:
        subject = User.objects.get(pk=pk)  # a refusal must not leave its changes on the page
        people.amend(request.user, subject, **form.answers)
        return Done(back, f"Saved {subject}.")

    return form_page(
        form,
        save,
        "console/person.html",
        heading=shown.name,
        back=back,
        person=shown,
        events=events_about(shown, request.user).order_by("-number")[:20],
    )


@admin_only
def reset_factor(request: Request, pk: int) -> HttpResponse:
    subject = get_object_or_404(User.objects.people(), pk=pk)
    back = reverse("console:person", args=[pk])

    def reset() -> Done:
        second_factor.reset(request.user, subject)
        return Done(back, f"{subject} can now sign in without a code, and set up a new app.")

    return form_page(
        Form(request),
        reset,
        heading=f"Reset two-factor sign-in for {subject}",
        intro="Their app and recovery codes will stop working, and they will be signed out. "
        "First make sure that it is they who asked, by ringing a number that you already have.",
        sends=f"An e-mail will tell {subject.email}.",
        button="Reset it",
        warning=True,
        back=back,
    )


@admin_only
def sign_in_rules(request: Request) -> HttpResponse:
    form = forms.RequirementForm(request, initial={"roles": requirement.roles()})

    def save() -> Done:
        requirement.set_roles(request.user, form.answers["roles"])
        return Done(reverse("console:sign_in"), "Saved who must use two-factor sign-in.")

    return form_page(
        form,
        save,
        "console/sign_in.html",
        heading="Sign-in",
        without=requirement.people_without()
        .values("role")
        .annotate(n=Count("pk"))
        .order_by("role"),
        providers=settings.IDENTITY_PROVIDERS.values(),
        site_url=settings.SITE_URL,
    )


@admin_only
def organisation_list(request: Request) -> HttpResponseBase:
    members = User.objects.filter(organisation=OuterRef("pk"), is_active=True).order_by()
    counted = members.values("organisation").annotate(number=Count("pk")).values("number")
    return list_page(
        request,
        "console/organisations.html",
        Organisation.objects.annotate(people=Coalesce(Subquery(counted), 0)),
        heading="Organisations",
        columns=_ORGANISATION_COLUMNS,
        filters=[
            containing("Name or code", "name", "code"),
            one_of("kind", "Kind", "kind", dict(Organisation.Kind.choices)),
        ],
        frame="console/base.html",
    )


@admin_only
def organisation(request: Request, pk: int | None = None) -> HttpResponse:
    subject = get_object_or_404(Organisation, pk=pk) if pk else Organisation()
    form = forms.OrganisationForm(request, subject)
    back = reverse("console:organisations")

    def save() -> Done:
        organisations.save(request.user, subject, **{"kind": subject.kind} | form.answers)
        return Done(back, f"Saved {subject}.")

    return form_page(form, save, heading=subject.name or "Add an organisation", back=back)


@admin_only
def outbox(request: Request) -> HttpResponse:
    """The outbox never shows a message's text, which may be for one organisation alone."""
    mail = every = Message.objects.select_related("job", "organisation").defer("body")
    if "unsent" in request.GET:
        mail = mail.waiting()
    search = forms.MailSearchForm(request.GET)
    if search.is_valid() and (words := search.cleaned_data["q"]):
        mail = mail.filter(Q(address__icontains=words) | Q(subject__icontains=words))
    context = {
        "heading": "Outbox",
        "form": search,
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
        return Done(_message_url(going), f"It is being sent to {going.address}.")

    return act_once(request, again)


@admin_only
def discard(request: Request, pk: int) -> HttpResponse:
    mail, form = get_object_or_404(Message, pk=pk), forms.DiscardForm(request)

    def give_up() -> Done:
        corrections.discard(request.user, mail, **form.answers)
        return Done(_message_url(mail), "The message is discarded.")

    return form_page(
        form,
        give_up,
        heading="Discard a message",
        intro=f"“{mail}” will not be sent to {mail.address}. "
        "Nobody is deemed to agree to a notice that has not left.",
        button="Discard the message",
        warning=True,
        back=_message_url(mail),
    )


@admin_only
def misdirected(request: Request, pk: int) -> HttpResponse:
    mail, form = get_object_or_404(Message, pk=pk), forms.MisdirectedForm(request)

    def mark() -> Done:
        corrections.mark_misdirected(request.user, mail, **form.answers)
        return Done(_message_url(mail), "The message does not count as a notice.")

    return form_page(
        form,
        mark,
        heading="Mark a message as wrongly addressed",
        intro=f"“{mail}” was sent to {mail.address}. It will not count as a notice. An operator "
        "that had no other copy loses no right by its silence. This cannot be undone.",
        button="Mark it as wrongly addressed",
        warning=True,
        back=_message_url(mail),
    )


def _people() -> QuerySet[User]:
    has_joined = ~Q(password__startswith=UNUSABLE_PASSWORD_PREFIX, last_login=None)
    state = Case(
        When(is_active=False, then=Value("deactivated")),
        When(has_joined, then=Value("active")),
        When(invitation_ends_at__gt=clock.now(), then=Value("invited")),
        default=Value("expired"),
    )
    known = User.objects.people().select_related("organisation")
    described = known.annotate(state=state, has_app=authenticators.held(OuterRef("pk")))
    return described.order_by("-is_active", "organisation__name", "name", "pk")


def _invited(person: User) -> str:
    if settings.MAIL_LEAVES or not person.is_invited:
        return f"A link to set a password is on its way to {person.email}."
    return f"No mail server is set, so give {person} this link: {passwords.password_link(person)}"


def _message_url(mail: Message) -> str:
    return reverse("console:message", args=[mail.pk])
