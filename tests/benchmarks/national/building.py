"""The national installation, and one ten times its size."""

import time_machine
from django.db import connection, connections

from consultation.cases.models import Case, Deadline, Position
from consultation.search import index
from consultation.search.models import Bookmark, Passage
from proposals.models import Proposal
from rulebook.models import Entry, Route
from tests.benchmarks.national import copying
from tests.benchmarks.national.cast import EVERYWHERE, MARK, OPERATORS, Cast
from tests.benchmarks.national.stories import Stories, Trains
from tests.consultation.cycles.conftest import Cycling
from tests.world import START
from tprflow.accounts.models import Organisation, User
from tprflow.audit.models import Event
from tprflow.jobs.models import Job
from tprflow.mail.models import Message

NATIONAL, TENFOLD, SPARE = "national", "tenfold", "spare"  # the databases' names
_PASTS = 40  # of 11 proposals each
_PAGES_A_PAST = 9  # of the book, so that each past changes other rules
_BOOK = (
    "Edition",
    "Contents",
    "Entry",
    "EntryVersion",
    "Placement",
    "Publication",
    "Printing",
    "Document",
)


def use(name):
    """Point every connection at another database."""
    connections.close_all()
    connection.settings_dict["NAME"] = name


def duplicate(source, name):
    use("postgres")
    with connection.cursor() as cursor:
        cursor.execute(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")
        cursor.execute(f"CREATE DATABASE {name} TEMPLATE {source}")
    use(name)


def national():
    """One route's story, its past told 40 times; then nine more routes like it."""
    with time_machine.travel(START, tick=False) as traveller:
        cast = Cast(traveller)
        requests = Trains(cast)
        before_route = copying.bookmark()
        cast.open_route()
        stories = Stories(cast, requests)
        index.catch_up()
        before_past = copying.bookmark()
        stories.finished()
        index.catch_up()
        repeat(before_past, _PASTS - 1, step=cast.page * _PAGES_A_PAST)
        copying.tidy()
        stories.free = iter(cast.margins[_PASTS * _PAGES_A_PAST * 3 :])
        stories.under_way(Cycling(cast))
        index.catch_up()
    with copying.indexed_afterwards():
        copying.Copier(before_route, renamed=len(MARK), moved=_other_operators(cast)).copy(9)
    _settle()


def tenfold():
    """Ten such networks under one infrastructure manager."""
    duplicate(NATIONAL, TENFOLD)
    since = dict.fromkeys(copying.bookmark(), 0)
    since[Organisation] = Organisation.infrastructure_manager().pk
    since[User] = User.objects.get(role="admin").pk
    with copying.indexed_afterwards():
        copying.Copier(since, renamed=len(MARK) - 1).copy(9)
    _settle()


def size():
    counted = {
        "books": Route,
        "entries": Entry,
        "organisations": Organisation,
        "proposals": Proposal,
        "positions": Position,
        "cases": Case,
        "deadlines": Deadline,
        "events": Event,
        "messages": Message,
        "jobs": Job,
        "search passages": Passage,
    }
    return ", ".join(f"{model.objects.count():,} {name}" for name, model in counted.items())


def repeat(since, copies, *, step=0):
    """Copy the first route's latest cases, numbered on, each `step` entries further into its book.

    They share the edition that published them, or the books would be most of the database.
    """
    proposals = Proposal.objects.filter(pk__gt=since[Proposal]).count()
    tovrs = Case.objects.filter(pk__gt=since[Case]).exclude(number="").count()
    serial = f"serial + k * {proposals}"
    tovr = f"left(number, -4) || to_char(right(number, 4)::int + k * {tovrs}, 'FM0000')"
    copying.Copier(
        since,
        without=_BOOK,
        moved=dict.fromkeys(("Entry", "EntryVersion"), f"{{0}} + k * {step}"),
        own={
            ("Proposal", "serial"): serial,
            ("Proposal", "number"): f"left(number, -4) || to_char({serial}, 'FM0000')",
            ("Case", "number"): f"CASE WHEN number = '' THEN '' ELSE {tovr} END",
        },
        where={"Passage": "version_id IS NULL"},
    ).copy(copies)
    _settle()


def _other_operators(cast):
    """Each route keeps those that run everywhere, and has its own share of the rest."""
    first, regional = cast.everyone[EVERYWHERE], OPERATORS - EVERYWHERE

    def turned(start):
        moved = f"{start} + mod({{0}} - {start} + k * 6, {regional})"
        among = f"{{0}} BETWEEN {start} AND {start + regional - 1}"
        return f"CASE WHEN {among} THEN {moved} ELSE {{0}} END"

    return {"Organisation": turned(first.organisation_id), "User": turned(first.pk)}


def _settle():
    """Copies come with their search passages, and nobody waits for their PDFs."""
    Bookmark.objects.update(event=Event.objects.last().number)
    waiting = Job.objects.filter(state=Job.State.WAITING)
    waiting.exclude(handler__startswith="cases.").update(state=Job.State.DONE)
