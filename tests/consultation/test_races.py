"""Two people, or a person and a worker, at the same instant on their own connections."""

from consultation.cases import expiry, submitting
from consultation.cases.models import Case, Decision, Response
from rulebook.models import Edition
from tests.forms import send
from tests.world import RESPONSES_CLOSE
from tprflow.audit import log
from tprflow.errors import Stale


def afresh(case):
    return Case.objects.get(pk=case.pk)


def refusals(results):
    return [type(result) for result in results if isinstance(result, Exception)]


def test_two_proposals_take_different_numbers(committed_world, race):
    world = committed_world
    drafts = [world.draft(), world.draft()]
    cases = race(*(lambda draft=draft: submitting.submit(world.planner, draft) for draft in drafts))
    assert sorted(map(str, cases)) == ["WES-0001", "WES-0002"]
    assert log.first_fault() is None


def test_two_workers_and_a_late_response_deem_once_and_lose_nothing(committed_world, race):
    world, case = committed_world, committed_world.submitted()
    world.work()
    world.move_to(RESPONSES_CLOSE, worker=False)
    results = race(
        *[lambda: expiry.expire(case.pk)] * 2, lambda: world.respond(afresh(case), world.metro)
    )
    assert (refusals(results), len(world.events("consultee.deemed"))) == ([], 4)
    assert Response.objects.get().is_late


def test_only_one_of_two_decisions_and_of_two_publications_stands(committed_world, race):
    world, case = committed_world, committed_world.submitted()
    world.move_to(RESPONSES_CLOSE)
    assert refusals(race(*[lambda: world.decide(afresh(case))] * 2)) == [Stale]
    assert refusals(race(*[lambda: world.publish(afresh(case))] * 2)) == [Stale]
    assert (Decision.objects.count(), Edition.objects.count()) == (1, 2)


def test_two_clicks_at_once_record_one_response(committed_world, race):
    world, case = committed_world, committed_world.submitted()
    url = f"{case.get_absolute_url()}respond/"
    clients = [world.client(world.metro) for _ in range(2)]
    page = clients[0].get(url)
    results = race(*(lambda c=c: send(c, url, page=page, verdict="agree") for c in clients))
    assert (refusals(results), Response.objects.count()) == ([], 1)
