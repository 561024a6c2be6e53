"""Loading the demo, once."""

from datetime import date, timedelta

from django.conf import settings
from django.db import transaction

from consultation.books.models import Printing
from consultation.calendar.milestones import PRINCIPAL, SUBSIDIARY, usual_change_date
from consultation.demo import cast, ely_peterborough, later_cycles, requests, ten_day_cases
from consultation.demo.story import Demo, morning_of, play
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.jobs import queue
from tprflow.jobs.models import Job

# The Final Rules that the ten-day cases amend must be older than the oldest of those cases.
SETTLED_FOR = timedelta(weeks=13)


def load_once() -> str:
    """Load the demo if the database is empty, and return the greeting to print."""
    if not User.objects.people().exists():
        load()
    accounts = User.objects.people().filter(is_active=True, email__endswith="@example.org")
    lines = [f"  {one.name:<32}{one.email}" for one in accounts.order_by("pk")]
    return "\n".join(
        [
            f"The tprflow demo is at {settings.SITE_URL}/",
            f"Sign in there with one click, or with the password {cast.PASSWORD}:",
            *lines,
            "To run a command on the demo's data, add --demo. Ctrl-C stops it.",
        ]
    )


@transaction.atomic
def load() -> None:
    now, today = clock.now(), clock.today()
    year = _last_settled_year(today)
    first, second = begin(year, today)
    later = [
        usual_change_date(year + n, period) for n in (1, 2) for period in (PRINCIPAL, SUBSIDIARY)
    ]
    play(
        [
            ely_peterborough.principal(first),
            ely_peterborough.subsidiary(second),
            *(story(second) for story in (*ten_day_cases.ALL, *requests.ALL)),
            *(later_cycles.routine(first, day, turn) for turn, day in enumerate(later)),
        ],
        until=now,
    )
    # Making all the PDFs would take minutes, so each is made only when someone asks for it.
    Printing.objects.all().delete()
    Job.objects.filter(state=Job.State.WAITING).exclude(pk__in=queue.quick()).delete()


def begin(year: int, today: date) -> tuple[Demo, Demo]:
    """Set up the demo with last year's book, and return it for each of this year's timetables."""
    principal, subsidiary = (usual_change_date(year, period) for period in (PRINCIPAL, SUBSIDIARY))
    with clock.held_at(morning_of(principal - timedelta(weeks=73, days=2))):
        first = cast.assemble(year - 1, principal, today)
        return first, first.plan(subsidiary)


def _last_settled_year(today: date) -> int:
    def final_rules(year: int) -> date:
        return usual_change_date(year, SUBSIDIARY) - timedelta(weeks=44)

    return max(y for y in (today.year, today.year + 1) if final_rules(y) + SETTLED_FOR < today)
