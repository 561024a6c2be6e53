"""Two people, or a person and a worker, in transactions that overlap."""

from datetime import date, timedelta
from functools import partial

import pytest

from consultation.cases.models import Case, Decision, Response
from consultation.cases.services import appeals, notices, submissions
from consultation.cases.workflow import expiry
from consultation.cycles import dates, final_rules
from consultation.cycles.models import ReplyLetter
from consultation.publishing.commentary import Length
from rulebook import routes
from rulebook.models import Edition, Route
from rulebook.network import register
from tests import guarantees
from tests.consultation.cycles.conftest import Cycling
from tests.consultation.request_steps import GROUNDS, organisations, take
from tests.consultation.tovr.conftest import Requests
from tests.forms import filled_in
from tests.overlap import overlap
from tests.world import RESPONSES_CLOSE
from tprflow.errors import Refused, Stale

SECOND = timedelta(seconds=1)


@pytest.fixture
def world(committed_world):
    before = guarantees.check()
    yield committed_world
    guarantees.check(since=before, caught_up=False)


def afresh(case):
    return Case.objects.get(pk=case.pk)


def about_to_close(world):
    case = world.submitted(operators=organisations(world.metro, world.freight))
    world.work()
    world.move_to(RESPONSES_CLOSE - SECOND, worker=False)
    return case


def test_a_response_that_commits_after_the_deadline_holds_the_worker_back(world):
    case = about_to_close(world)
    response, _ = overlap(
        lambda: world.respond(afresh(case), world.metro),
        lambda: expiry.expire(case.pk),
        meanwhile=lambda: world.move_past(RESPONSES_CLOSE, worker=False),
    )
    assert (response.is_late, response.received_at) == (False, RESPONSES_CLOSE - SECOND)
    assert world.standings(case) == {"Metro": "answered", "Freight": "deemed"}
    assert [one.at for one in world.events("consultee.deemed")] == [RESPONSES_CLOSE]
    assert world.stage(case) == "deciding"


def test_a_response_sent_in_time_is_not_made_late_by_waiting_for_another(world):
    case, client = about_to_close(world), world.client(world.metro)
    answers = filled_in(client.get(case.respond_url)) | {"verdict": "agree"}
    overlap(
        lambda: world.respond(afresh(case), world.freight),
        lambda: client.post(case.respond_url, answers),
        meanwhile=lambda: world.move_past(RESPONSES_CLOSE, worker=False),
    )
    held = Response.objects.values_list("is_late", "received_at")
    assert list(held) == [(False, RESPONSES_CLOSE - SECOND)] * 2
    assert world.standings(case) == {"Metro": "answered", "Freight": "answered"}
    assert appeals.forfeited(case, world.metro.organisation) == ""


def test_a_response_after_the_grace_is_kept_as_late_and_the_worker_deems_nobody_twice(world):
    case = about_to_close(world)
    world.move_past(RESPONSES_CLOSE, worker=False)
    response, worker = overlap(
        lambda: world.respond(afresh(case), world.metro), lambda: expiry.expire(case.pk)
    )
    assert (response.is_late, worker, world.stage(case)) == (True, None, "deciding")
    assert world.standings(case) == {"Metro": "deemed", "Freight": "deemed"}
    assert [one.at for one in world.events("consultee.deemed")] == [RESPONSES_CLOSE] * 2


def test_two_clicks_at_once_record_one_response(world):
    case = about_to_close(world)
    clients = [world.client(world.metro) for _ in range(2)]
    answers = filled_in(clients[0].get(case.respond_url)) | {"verdict": "agree"}
    pages = overlap(*(partial(one.post, case.respond_url, answers) for one in clients))
    assert [page.url for page in pages] == [case.get_absolute_url()] * 2
    assert Response.objects.count() == 1


def test_only_the_first_of_two_decisions_and_of_two_publications_stands(world):
    case = about_to_close(world)
    world.move_past(RESPONSES_CLOSE, worker=False)
    decision, refusal = overlap(
        lambda: world.decide(afresh(case), "amend", 210),
        lambda: world.decide(afresh(case), "reject"),
    )
    assert (type(refusal), Decision.objects.get()) == (Stale, decision)
    assert decision.outcomes.get().result == "amend"
    edition, refusal = overlap(*[lambda: world.publish(afresh(case))] * 2)
    assert (type(refusal), list(Edition.objects.all())) == (Stale, [world.baseline, edition])
    assert (edition.amendments.count(), world.entry().seconds) == (1, 210)


def test_an_appeal_sent_in_time_stands_though_the_period_ends_while_it_waits(world):
    case = about_to_close(world)
    world.respond(case, world.metro)
    world.move_past(RESPONSES_CLOSE, worker=False)
    closes = world.decide(case).appeal_deadline.due_at
    world.move_to(closes - SECOND, worker=False)
    changes = case.rounds.get().changes
    _, appeal = overlap(
        lambda: expiry.expire(case.pk),
        lambda: appeals.lodge(world.metro, afresh(case), changes=changes, grounds="Unfair."),
        meanwhile=lambda: world.move_past(closes, worker=False),
    )
    assert (appeal.lodged_at, world.stage(case)) == (closes - SECOND, "appealed")


def test_two_proposals_take_different_numbers(world):
    drafts = [world.draft(), world.draft()]
    cases = overlap(*(partial(submissions.submit, world.planner, draft) for draft in drafts))
    assert [(str(one), world.stage(one)) for one in cases] == [
        ("WES-0001", "consulting"),
        ("WES-0002", "consulting"),
    ]


def test_two_tovrs_take_different_numbers_and_only_one_supplies_an_srt(world):
    tovrs = Requests(world)
    cases = overlap(*(partial(tovrs.submit, "tovr-1", headcode=one) for one in ("6L45", "6L46")))
    assert list(map(str, cases)) == ["TOVR-WES-0001", "TOVR-WES-0002"]
    kent = routes.save(world.admin, Route(), name="Kent", planners=[world.planner])
    here, there = cases[0], tovrs.submit("tovr-1", route=kent, headcode="6L47")
    for case in (here, there):
        tovrs.consult(case)
    world.move_to("2022-05-31T10:00", worker=False)
    for case in (here, there):
        expiry.expire(case.pk)
    amended = GROUNDS | tovrs.values("amended", 210) | {"result": "amend"}
    _, refusal = overlap(
        lambda: tovrs.decide(here), lambda: take(world.planner, there, "decide", **amended)
    )
    assert (type(refusal), "now has an SRT of 3 min" in str(refusal)) == (Refused, True)
    assert [srt.seconds for srt in register.agreed().order_by("pk")] == [180, 240]
    assert (world.stage(here), world.stage(there)) == ("entering", "deciding")


def test_a_notice_sent_as_its_milestone_moves_gets_the_new_date(world):
    cycling = Cycling(world)
    case, milestone = cycling.propose(), cycling.cycle.milestones.get(key="D-60")
    notice = notices.Notice(organisations(world.metro))
    overlap(
        lambda: notices.notify(world.planner, case, notice),
        lambda: dates.move_milestone(world.admin, milestone, day=date(2022, 10, 18), reason="X"),
    )
    assert case.deadlines.get().due_at.date() == date(2022, 10, 18)


def test_final_rules_are_issued_once_and_deadlock_with_nothing(world):
    cycling = Cycling(world)
    cases = [
        cycling.propose(),
        cycling.propose(world.amendment(260, entry=world.entry("other trains"))),
    ]
    cycling.issue_draft()
    cycling.rule()
    world.move_to("2023-02-06T10:00", worker=False)  # whoever locks it first has events to write

    def issue():
        return final_rules.issue(world.admin, afresh(cycling.route_cycle))

    withdrawn, letter = overlap(
        lambda: submissions.withdraw(world.planner, cases[1], reason="Not needed."),
        lambda: final_rules.preview(world.admin, afresh(cycling.route_cycle), length=Length.SHORT),
        at_first_lock=True,
    )
    assert (withdrawn, [one.proposal for one in letter.changes]) == (None, ["WES-0002"])
    edition, refusal = overlap(issue, issue)
    assert (type(refusal), Edition.objects.get(kind="final")) == (Stale, edition)
    assert [world.stage(one) for one in cases] == ["decided", "withdrawn"]
    assert (Decision.objects.count(), ReplyLetter.objects.count()) == (1, 4)
