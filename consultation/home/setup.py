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
    """One thing to set up."""

    title: str
    url: str  # empty while it must wait for an earlier step
    note: str  # why it is needed, or how far it has got
    is_done: bool


def needed() -> list[Step]:
    """The essential steps, in the order in which to take them."""
    return [_operators(), _people(), _books(), _routes(), _timetable(), _letterhead()]


def optional() -> list[Step]:
    steps = []
    for edition, number in correctable().items():
        url = reverse("rulebook:review", args=edition.address)
        note = f"{wording.count(number, 'entry', 'entries')} may have been misread."
        steps.append(Step(f"Check the doubtful entries of {edition}", url, note, is_done=False))
    note = "The industry’s file of places and running times. With it, planners pick from lists."
    is_done = Load.done(Load.Kind.BPLAN).exists()
    steps.append(Step("Load Bplan", reverse("network:bplan"), note, is_done))
    note = (
        "A CIF timetable file. With it, a notice suggests the operators whose trains are affected."
    )
    is_done = Load.done(Load.Kind.CIF).exists()
    return [*steps, Step("Load train schedules", reverse("schedules:cif"), note, is_done)]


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
