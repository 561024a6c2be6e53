"""What an installation needs before a change can go through it, and how much of that it has."""

from dataclasses import dataclass

from django.urls import reverse

from consultation.cases.models import Cycle
from consultation.publishing.models import Letterhead
from rulebook import routes
from rulebook.models import Route
from rulebook.network.models import Load
from rulebook.review.services import correctable
from tprflow import wording
from tprflow.accounts.models import Organisation, Role, User


@dataclass(frozen=True)
class Step:
    """`note` says why it is needed, or else how far it has got. With no `url` it must wait."""

    title: str
    url: str
    note: str
    is_done: bool


def needed() -> list[Step]:
    """In the order to take them."""
    return [_operators(), _people(), _books(), _routes(), _timetable(), _letterhead()]


def optional() -> list[Step]:
    bplan = "The industry’s file of places and running times. With it, planners pick from lists."
    cif = (
        "A CIF timetable file. With it, a notice suggests the operators whose trains are affected."
    )
    return [
        *_doubts(),
        Step("Load Bplan", reverse("network:bplan"), bplan, Load.done(Load.Kind.BPLAN).exists()),
        Step(
            "Load train schedules", reverse("schedules:cif"), cif, Load.done(Load.Kind.CIF).exists()
        ),
    ]


def next_step() -> Step | None:
    return next((step for step in needed() if not step.is_done), None)


def unreachable() -> list[Organisation]:
    """Operators on a route with no address for a notice to go to."""
    on_a_route = Organisation.operators().exclude(routes=None)
    return list(on_a_route.filter(mailbox="").exclude(members__is_active=True))


def _operators() -> Step:
    number = Organisation.operators().count()
    why = "Paste a list or upload a spreadsheet."
    note = f"{wording.count(number, 'operator')}." if number else why
    return Step("Add the train operators", reverse("lists:operators"), note, number > 0)


def _people() -> Step:
    planners, operators = (
        User.objects.filter(role=role, is_active=True).count()
        for role in (Role.PLANNER, Role.OPERATOR)
    )
    note = "Each gets a link by e-mail. You need at least one of each."
    if planners or operators:
        theirs = wording.count(operators, "person", "people")
        note = f"{wording.count(planners, 'planner')}, and {theirs} at the operators."
    is_done = bool(planners and operators)
    return Step("Invite planners and operators", reverse("lists:people"), note, is_done)


def _books() -> Step:
    held = Route.objects.exclude(editions=None)
    why = "Each route’s current Timetable Planning Rules. Importing a book adds its route."
    note = f"{wording.listing(held)}." if held else why
    return Step("Import the rule books", reverse("rulebook:upload"), note, bool(held))


def _routes() -> Step:
    title = "Give each route its planners and operators"
    if not Route.objects.exists():
        return Step(title, "", "Planners decide a route’s changes; operators are consulted.", False)
    if not (lacking := routes.unstaffed()):
        return Step(title, reverse("rulebook:manage_routes"), "Every route has both.", True)
    url = reverse("rulebook:manage_route", args=[lacking[0].pk])
    return Step(title, url, f"Still to do: {wording.listing(lacking)}.", False)


def _timetable() -> Step:
    last = Cycle.objects.last()
    why = "Its change date sets the deadlines of the twice-yearly cycle."
    note = f"The {last}, from {wording.day(last.change_date)}." if last else why
    url = reverse("cycles:timeline" if last else "cycles:plan")
    return Step("Enter the next timetable", url, note, last is not None)


def _letterhead() -> Step:
    note = "The address and signature on the commentary, the cover note sent with each edition."
    url = reverse("publishing:letterhead")
    return Step("Fill in the letterhead", url, note, Letterhead.objects.exists())


def _doubts() -> list[Step]:
    return [
        Step(
            f"Check the doubtful entries of {edition}",
            reverse("rulebook:review", args=edition.address),
            f"{wording.count(number, 'entry', 'entries')} may have been misread.",
            is_done=False,
        )
        for edition, number in correctable().items()
    ]
