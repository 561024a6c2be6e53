"""Who must have a second factor, and the middleware that holds them back until they do."""

from collections.abc import Collection
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.db import transaction
from django.db.models import OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin

from tprflow import wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import record
from tprflow.errors import NotAllowed
from tprflow.mail import outbox
from tprflow.signin import authenticators
from tprflow.signin.models import Requirement
from tprflow.web import refusals


def roles() -> list[str]:
    return sorted(Requirement.objects.values_list("role", flat=True))


def applies_to(person: User) -> bool:
    return Requirement.objects.filter(role=person.role).exists()


def is_unmet(person: User) -> bool:
    return Requirement.objects.filter(~authenticators.held(person), role=person.role).exists()


def check(person: User) -> None:
    """Refuse an API token or a calendar feed until its owner has set up a required factor."""
    if is_unmet(person):
        raise NotAllowed(
            "This is paused until its owner signs in and sets up two-factor sign-in, "
            "which an admin has required."
        )


def people_without() -> QuerySet[User]:
    return User.objects.people().filter(~authenticators.held(OuterRef("pk")), is_active=True)


@transaction.atomic
def set_roles(actor: User, wanted: Collection[str]) -> None:
    """Require it of these roles, and e-mail the people whose tokens and feeds that will pause."""
    actor.require_admin("require two-factor sign-in")
    before = set(roles())
    if set(wanted) == before:
        return
    Requirement.objects.exclude(role__in=wanted).delete()
    Requirement.objects.bulk_create(map(Requirement, set(wanted)), ignore_conflicts=True)
    who = wording.listing(f"{role}s" for role in roles()) or "nobody"
    summary = f"Two-factor sign-in is now required of {who}."
    record(actor, "second_factor.required", Organisation.infrastructure_manager(), summary)
    stopped = people_without().filter(role__in=set(wanted) - before)
    outbox.send([one for one in stopped if not one.is_invited], "signin/mail/required.txt", {})


class SecondFactorMiddleware(MiddlewareMixin):
    """Someone who must have a second factor, and has none, can only set one up or sign out."""

    def process_view(self, request: HttpRequest, view: Any, *_: Any) -> HttpResponse | None:
        is_public = not getattr(view, "login_required", True)
        if is_public or not request.user.is_authenticated or not is_unmet(request.user):
            return None
        set_up = reverse("second_factor")
        if request.path in (set_up, reverse("logout")):
            return None
        if request.method == "POST":
            reason = "An admin has required it. Nothing was saved: set it up, then send this again."
            return refusals.page(request, "Set up two-factor sign-in first", reason, 403)
        return redirect_to_login(request.get_full_path(), set_up)
