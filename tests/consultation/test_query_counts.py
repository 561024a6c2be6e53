"""More rows must not mean more queries. `make bench` measures the times."""

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from consultation.api import tokens
from consultation.cases.services import discussion
from consultation.cases.workflow import expiry
from consultation.search import index
from rulebook import editions, routes
from rulebook.models import Route
from tests.consultation.cycles.conftest import Cycling
from tests.consultation.tovr.conftest import Requests
from tests.world import SAMPLE_PAGE, START

PAGES = ["/", "/proposals/?sort=title", "/requests/", "/rules/", "/search/?q=whitton"]
FOR_ADMINS = ["/", "/publish/", "/report/", "/manage/outbox/"]
API = ["proposals", "positions", "decisions", "tovrs", "deadlines", "events", "editions"]


def queries(action, *arguments, **options):
    with CaptureQueriesContext(connection) as made:
        result = action(*arguments, **options)
    assert getattr(result, "status_code", 200) == 200, arguments
    return len(made)


def add_a_route(world, requests, name):
    """With a change to publish, one in consultation, a draft and a TOVR."""
    operators = [one.organisation for one in world.operators]
    staff = {"planners": [world.planner], "operators": operators}
    world.route = routes.save(world.admin, Route(), name=name, **staff)
    world.baseline = world.import_text(SAMPLE_PAGE.read_text(encoding="utf-8"), route=name)
    decided = world.submitted(operators=operators[:1])
    world.respond(decided, world.metro)
    world.decide(decided)
    world.submitted(operators=operators[:1])
    world.draft()
    requests.consult(requests.submit("tovr-1", headcode=f"6L{world.route.pk % 100:02}"))
    index.catch_up()


def test_lists_make_no_more_queries_for_more_routes_and_cases(world):
    requests, counts = Requests(world), []
    secret = tokens.make(world.metro, name="Counting", is_read_only=True)
    visits = [
        *((person, at) for person in (world.planner, world.metro) for at in PAGES),
        *((world.admin, at) for at in FOR_ADMINS),
        *((world.metro, f"/api/v1/{name}") for name in API),
    ]
    tokens.use(secret)
    clients, key = {one: world.client(one) for one, _ in visits}, f"Bearer {secret}"
    for name in ("Kent", "Sussex"):
        add_a_route(world, requests, name)
        counts.append(
            {
                (one.role, at): queries(clients[one].get, at, headers={"Authorization": key})
                for one, at in visits
            }
        )
    assert counts[0] == counts[1]


def test_the_form_for_draft_rules_takes_the_same_queries_however_many_proposals_they_hold(world):
    counts = []
    for size in (1, 3):
        with transaction.atomic():
            cycling = Cycling(world)
            for version in editions.versions_in(world.book).filter(seconds__isnull=False)[:size]:
                cycling.propose(world.amendment(400, entry=version))
            cycling.issue_draft()
            assert len(cycling.changes()) == size
            counts.append(queries(world.client(world.metro).get, cycling.route_cycle.respond_url))
            transaction.set_rollback(True)
        world.move_to(START, worker=False)
    assert counts[0] == counts[1]


@pytest.mark.parametrize(
    ("job", "at", "kind"),
    [
        (expiry.remind, "2022-06-07T09:00", "deadline.reminded"),
        (expiry.expire, "2022-06-08T17:05", "consultee.deemed"),
    ],
)
def test_a_round_takes_the_same_queries_however_many_operators_it_has(world, job, at, kind):
    operators = [one.organisation for one in world.operators]
    cases = [world.submitted(operators=operators[:size]) for size in (1, 2, 4)]
    world.work()
    world.move_to(at, worker=False)
    _, few, many = (queries(job, case.pk) for case in cases)  # the first makes the task's actor
    assert few == many
    assert len(world.events(kind)) == 7
    letters = [world.mail_to(one)[-1] for one in world.operators]
    assert all(str(one) in letter.body for one, letter in zip(operators, letters, strict=True))


def test_a_case_s_page_takes_the_same_queries_however_many_have_responded_and_commented(world):
    counts = []
    for size in (1, 4):
        with transaction.atomic():
            people = world.operators[:size]
            case = world.submitted(operators=[one.organisation for one in people])
            for person in people:
                files = [world.file(person)]
                world.respond(case, person, "counter", "Longer trains.", 210, files=files)
                discussion.comment(person, case, text="See our response.", files=files)
            page = case.get_absolute_url()
            counts.append(
                [queries(world.client(one).get, page) for one in (world.planner, people[0])]
            )
            transaction.set_rollback(True)
    assert counts[0] == counts[1]
