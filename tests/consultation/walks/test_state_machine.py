"""Hypothesis plays every role on a few proposals, and the guarantees are checked after each step.

Beside the services, it leaves pages open and sends them later, changes answers through the form,
and reads what competitors can see. It is seeded. For a longer run:
`MACHINE_SEED=2 MACHINE_EXAMPLES=200 pytest tests/consultation/walks/test_state_machine.py`.
"""

import os
import sys
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from hypothesis import HealthCheck, Phase, seed, stateful
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule

from consultation.cases.models import Response
from consultation.cases.services import responses
from tests.consultation.api.calling import GROUNDS, Api
from tests.consultation.walks import common_moves, looking, proposal_moves, surroundings
from tests.consultation.walks.walk import Walk
from tests.forms import filled_in, words
from tests.world import START
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.mail.models import Message

SEED = int(os.environ.get("MACHINE_SEED", "1"))
EXAMPLES = int(os.environ.get("MACHINE_EXAMPLES", "6"))
STEPS = 30
NOTIFIED = ("consulting", "deciding")
UNDECIDED = ("received", "acknowledged", *NOTIFIED)
DECIDED = ("decided", "appealed", "closed")
SECRET = "Between ourselves"
MUST_REACH = {
    *("a changed answer", "a stale form"),
    *(("change", one) for one in ("respond", "revise", "decide", "appeal", "publish")),
}


@dataclass
class Tab:
    """A form as it was when it was opened, with what its person has typed."""

    person: User
    case_id: int
    action: str
    values: dict
    revision_id: int
    serial: int


def step(*stages):
    """A rule for one case in any of these stages. Its details follow from one drawn number."""

    def as_rule(function):
        def run(machine, turn):
            machine.walk.random.seed(f"{turn} {len(machine.walk.log)}")
            cases = [machine.walk.case(one.id) for one in machine.cases_in(stages)]
            function(machine, *([machine.walk.pick(cases)] if stages else []))

        run.__name__ = function.__name__
        is_possible = precondition(lambda machine: not stages or machine.cases_in(stages))
        return is_possible(rule(turn=st.integers(0, 10**6))(run))

    return as_rule


class Proposals(RuleBasedStateMachine):
    def __init__(self, world, reached):
        super().__init__()
        self.world, self.reached, self.tabs = world, reached, []
        self.transaction = transaction.atomic()
        self.transaction.__enter__()
        world.move_to(START, worker=False)
        self.walk = Walk(world, 0)
        self.walk.reached.add(("change", "follow_up"))  # so that decisions are of every kind

    def teardown(self):
        self.reached.update(self.walk.reached)
        if sys.exception():
            print(*self.walk.log, sep="\n")
        transaction.set_rollback(True)
        self.transaction.__exit__(None, None, None)

    def cases_in(self, stages):
        return [one for one in self.walk.db.cases_case.values() if one.stage_key in stages]

    @initialize(turn=st.integers(0, 10**6))
    def begin(self, turn):
        """With one proposal out for responses and one decided, so that every rule can apply."""
        self.walk.random.seed(turn)
        self.world.accepted()
        self.walk.check()
        proposal_moves.propose(self.walk, self.world.baseline.timetable, self.walk.planners)

    @step()
    def propose(self):
        if len(self.cases_in(UNDECIDED)) < 3:
            proposal_moves.propose(self.walk, proposal_moves.live_timetable(self.walk))

    @step("received", "acknowledged")
    def notify(self, case):
        proposal_moves.notify(self.walk, case)

    @step(*UNDECIDED)
    def revise(self, case):
        self.walk.pick([proposal_moves.revise] * 5 + [proposal_moves.withdraw])(self.walk, case)

    @step(*NOTIFIED, "decided")
    def respond(self, case):
        self.walk.pick([common_moves.respond, common_moves.enter])(self.walk, case)

    @step(*NOTIFIED)
    def change_an_answer(self, case):
        """A confidential counter-proposal, opened again and sent with one word more."""
        asked = self.walk.people_of(one.organisation_id for one in common_moves.consulted(case))
        person, reasons = self.walk.pick(asked), f"{SECRET}, {len(self.walk.log)}."
        reply = responses.NewResponse(
            responses.NewPosition("counter", reasons, 450), confidential=True
        )
        self.walk.note(f"{person.name}: counter-propose on {case}, in confidence")
        first = responses.respond(person, case, reply)
        tab = self._open(person, case, "respond")
        boxes = [name for name, value in tab.values.items() if value == [reasons]]
        assert self._send(tab, dict.fromkeys(boxes, f"{reasons} Really.")), "It was refused."
        second = Response.objects.filter(organisation=person.organisation).latest("pk")
        assert second.confidential
        assert _said(second) == [(*one[:3], f"{reasons} Really.") for one in _said(first)]
        self.reached.add("a changed answer")
        self._require_secrets_kept(case)

    @step("consulting")
    def extend(self, case):
        self.walk.pick([common_moves.move, common_moves.add])(self.walk, case)

    @step(*UNDECIDED, "decided")
    def move_to_a_deadline(self, case):
        surroundings.to_deadline(self.walk, case)

    @step()
    def wait(self):
        self.walk.pick([surroundings.a_while, surroundings.stop_mail])(self.walk)

    @step(*NOTIFIED)
    def decide_or_defer(self, case):
        if case.stage_key == "consulting" and self.walk.chance(0.8):
            last = max(one.deadline.due_at for one in common_moves.consulted(case))
            surroundings.jump(self.walk, max(last + timedelta(hours=1), clock.now()))
        proposal_moves.decide(self.walk, self.walk.case(case.pk))

    @step(*DECIDED)
    def follow_up(self, case):
        proposal_moves.follow(self.walk, case)
        proposal_moves.submit_what_was_carried(self.walk)

    @step(*DECIDED)
    def appeal(self, case):
        is_open = case.stage_key == "decided"
        (common_moves.appeal if is_open else common_moves.enter_appeal)(self.walk, case)

    @step("decided", "appealed")
    def determine(self, case):
        common_moves.determine(self.walk, case)

    @step(*DECIDED)
    def publish(self, _):
        proposal_moves.publish(self.walk)
        if self.walk.chance(0.3):
            proposal_moves.appeal_against_an_edition(self.walk)

    @step(*UNDECIDED, *DECIDED)
    def look(self, case):
        looking.look(self.walk, case)
        self._require_secrets_kept(case)

    @step(*NOTIFIED)
    def leave_a_page_open(self, case):
        asked = self.walk.people_of(one.organisation_id for one in common_moves.consulted(case))
        pages = ((self.walk.pick(asked), "respond"), (self.world.planner, "decide"))
        self.tabs += filter(None, (self._open(person, case, action) for person, action in pages))

    @precondition(lambda self: self.tabs)
    @rule()
    def send_a_page_left_open(self):
        """Nobody answers a revision, or decides on responses, that their page did not show."""
        tab = self.tabs.pop(0)
        case = self.walk.case(tab.case_id)
        is_stale = case.proposal.current_id != tab.revision_id
        typed = {"verdict": "agree"}
        if tab.action == "decide":
            is_stale = is_stale or case.serial != tab.serial
            answers = {name: "Considered." for name in tab.values if name.startswith("answer_")}
            typed = {"rest": "reject", "result_1": "reject", **GROUNDS, **answers}
        assert not (self._send(tab, typed) and is_stale), "A stale form was taken."
        self.reached.add("a stale form" if is_stale else "a form left open")

    def _open(self, person, case, action):
        self.walk.note(f"{person.name}: open the page to {action} {case}")
        page = self.world.client(person).get(case.url_for(action))
        assert page.status_code in (200, 409), words(page)
        self.walk.check()
        if page.status_code != 200:
            return None
        case.refresh_from_db()
        return Tab(person, case.pk, action, filled_in(page), case.proposal.current_id, case.serial)

    def _send(self, tab, typed):
        """Whether it was taken. A form that is not taken stores nothing."""
        case, client = self.walk.case(tab.case_id), self.world.client(tab.person)
        self.walk.note(f"{tab.person.name}: send the page to {tab.action} {case}")
        self.walk.check()
        page = client.post(case.url_for(tab.action), tab.values | typed)
        if page.status_code == 302:
            self.walk.check()
        else:
            assert page.status_code in (200, 403, 409), words(page)
            self.walk.check_no_trace(but=["django_session"])
        return page.status_code == 302

    def _require_secrets_kept(self, case):
        holders = Response.objects.filter(positions__reasons__contains=SECRET)
        ids = set(holders.values_list("organisation", flat=True))
        for rival in [one for one in self.walk.operators if one.organisation_id not in ids][:1]:
            client, address = self.world.client(rival), case.get_absolute_url()
            pages = [client.get(address), client.get(f"{address}history/")]
            pages.append(client.get("/api/v1/positions", headers=Api(rival).headers))
            assert pages[-1].status_code == 200
            assert not any(SECRET in page.text for page in pages)
            mail = Message.objects.filter(organisation=rival.organisation)
            assert not mail.filter(body__contains=SECRET).exists()
        self.walk.check()


def _said(response):
    return list(response.positions.values_list("change", "verdict", "counter_s", "reasons"))


def test_the_guarantees_hold_whatever_each_role_does(world, settings):
    settings.EMAIL_BACKEND = "tests.consultation.walks.surroundings.MailServer"
    settings.REFUSED_ADDRESSES, settings.REMINDER_DAYS = set(), [1]
    reached = set()

    def machine():
        settings.REFUSED_ADDRESSES.clear()
        return Proposals(world, reached)

    how = hypothesis_settings(
        max_examples=EXAMPLES,
        stateful_step_count=STEPS,
        deadline=None,
        database=None,
        phases=[Phase.generate],  # the walk's own log is short enough to read
        suppress_health_check=list(HealthCheck),
    )
    # Hypothesis leaves some rules out of each example, so one seed may not take every step.
    for number in range(SEED, SEED + 10):
        stateful.run_state_machine_as_test(seed(number)(lambda: machine()), settings=how)
        if reached >= MUST_REACH:
            break
    assert MUST_REACH - reached == set()
