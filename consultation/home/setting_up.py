"""What a new installation still lacks, for its admin."""

from django.db.models import Q
from django.urls import reverse

from consultation.cases.models import Cycle
from consultation.publishing.models import Letterhead
from rulebook.models import Edition, Route
from tprflow.accounts.models import Organisation, Role, User


def still_to_do() -> list[tuple[str, str]]:
    """Each step, and where to take it, in the order to take them."""
    steps = [
        ("Add the train operators", "console:organisation", Organisation.operators()),
        (
            "Invite planners and operators",
            "console:invite",
            User.objects.people().exclude(role=Role.ADMIN),
        ),
        ("Import a rule book", "rulebook:upload", Edition.objects.all()),
        ("Fill in the commentary's letterhead", "publishing:letterhead", Letterhead.objects.all()),
        ("Enter the next timetable's change date", "cycles:plan", Cycle.objects.all()),
    ]
    unstaffed = Route.objects.filter(Q(planners=None) | Q(operators=None)).distinct()
    return [(what, reverse(name)) for what, name, made in steps if not made.exists()] + [
        (
            f"Give {route} its planners and operators",
            reverse("rulebook:manage_route", args=[route.pk]),
        )
        for route in unstaffed
    ]
