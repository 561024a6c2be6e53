"""The people list: its rows, columns and filters."""

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db.models import Case, OuterRef, Q, QuerySet, Value, When

from tprflow import clock
from tprflow.accounts.models import Role, User
from tprflow.signin import authenticators
from tprflow.web.listing import Column, Filter, containing, one_of
from tprflow.web.paging import BlanksLast

_STATES = {
    "active": "Active",
    "invited": "Invited",
    "expired": "Invitation expired",
    "deactivated": "Deactivated",
}
_ROLES = {role.value: role.label for role in Role if role != Role.PROCESS}

COLUMNS = [
    Column("Name", lambda one: one.name, ["name"]),
    Column("E-mail address", lambda one: one.email, ["email"]),
    Column("Organisation", lambda one: one.organisation, ["organisation__name"]),
    Column("Role", lambda one: one.get_role_display(), ["role"]),
    Column("State", lambda one: _STATES[one.state], ["state"]),
    Column("Last sign-in", lambda one: one.last_login, [BlanksLast("last_login")]),
    Column("Two-factor", lambda one: "On" if one.has_app else "Off", ["has_app"]),
]


def rows() -> QuerySet[User]:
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


def filters() -> list[Filter]:
    return [
        containing("Name, address or organisation", "name", "email", "organisation__name"),
        one_of("role", "Role", "role", _ROLES),
        one_of("state", "State", "state", _STATES),
        Filter("two-factor", "Two-factor", _with_app, {"on": "On", "off": "Off"}),
    ]


def _with_app(answer: str) -> Q:
    return Q(has_app=answer == "on")
