"""What happens on the first route, through the real services."""

from datetime import timedelta

from consultation.cases.services import appeals, discussion, notices, submissions
from consultation.forums.models import Meeting
from consultation.forums.services import Arrangements, arrange_meeting, cancel_meeting
from tests.consultation.request_steps import organisations, take
from tests.consultation.tovr.conftest import Requests
from tests.world import london
from tprflow import clock

NOW = london("2022-11-14T10:00")  # a Monday, while Draft Rules are out
_REASONS = (
    "Longer trains clear the junction more slowly.",
    "Resignalling has moved the protecting signal.",
    "Observed running shows that the margin cannot be met by freight.",
)


class Trains(Requests):
    def train(self, **changed):
        return super().train(starts_on=clock.today() + timedelta(weeks=3), **changed)


class Stories:
    def __init__(self, cast, requests):
        self.cast, self.requests, self._told = cast, requests, 0
        self.free = iter(cast.margins)

    def finished(self):
        """11 proposals, 3 TOVRs and a forum, all over and done with."""
        cast = self.cast
        cases = [self._notified(2 + (n < 3), by_operator=n % 4 == 3) for n in range(10)]
        for case in cases:
            self._answered(case, 10)
        discussion.comment(cast.freight, cases[0], text="Does this hold for diverted trains too?")
        withdrawn = self._notified(2)
        submissions.withdraw(cast.planner, withdrawn, reason="The scheme is put off.")
        tovrs = [self._tovr(consulted=True) for _ in range(3)]
        cast.move_to("2022-05-31T10:00")
        for tovr in tovrs:
            self.requests.decide(tovr, "reject")
            take(cast.planner, tovr, "inform")
            self.requests.answer(tovr, "reject")
        cast.move_to("2022-06-09T10:00")
        for n, case in enumerate(cases):
            cast.decide(case, "reject" if n % 5 == 4 else "accept")
        against = list(cases[1].proposal.current.changes.all())
        appeal = appeals.lodge(cast.freight, cases[1], changes=against, grounds="It is too long.")
        cast.move_to("2022-07-01T10:00")
        ruling = {"ruling": "dismissed", "reference": "TTP100", "determination": "It stands."}
        appeals.determine(cast.planner, appeal, **ruling)
        cast.publish(*(case for n, case in enumerate(cases) if n % 5 != 4))
        cancel_meeting(cast.planner, self._forum("2022-07-20T10:00"), reason="Nothing is open.")
        cast.work()

    def under_way(self, cycling):
        """40 proposals in Draft Rules, 14 at each stage of a change, 6 drafts and 5 TOVRs."""
        cast = self.cast
        cast.move_to("2022-09-20T10:00")
        for n in range(40):
            cycling.propose(*self._changes(2), author=cast.operators[n % 12] if n % 4 else None)
        cast.move_to("2022-10-10T10:00")
        closed = self._answered(self._notified(2), 12)
        cast.decide(closed)
        cycling.issue_draft()
        cast.move_to("2022-10-26T10:00")
        due = [self._answered(self._notified(2), 10) for _ in range(5)]
        cast.move_to("2022-11-10T10:00")
        for case in due[:2]:
            cast.decide(case)
        changes = cycling.changes()
        for n, person in enumerate(cast.operators[1:11]):
            objections = dict.fromkeys(changes[n::9], ("object", _REASONS[n % 3]))
            cycling.respond(person, objections, agree_to_the_rest=True)
        cycling.rule(changes=changes[:30], answer="Considered.")
        for n in range(6):
            self._answered(self._notified(2), 2 * n, after=1)
        cast.submitted(*self._changes(2), author=cast.freight)
        notices.acknowledge(cast.planner, cast.submitted(*self._changes(2), author=cast.metro))
        for n in range(6):
            cast.draft(*self._changes(2), author=(cast.planner, cast.freight, cast.metro)[n % 3])
        for n in range(5):
            self._tovr(consulted=n < 3)
        self._forum("2022-11-22T10:00")
        cast.move_to(NOW)

    def _changes(self, how_many):
        return [self.cast.amendment(400, entry=next(self.free)) for _ in range(how_many)]

    def _notified(self, changes, *, by_operator=False):
        cast, made = self.cast, self._changes(changes)
        self._told += 1
        author = cast.operators[self._told % 12] if by_operator else cast.planner
        words = {"title": f"{made[0].subject.location} margin", "reason": _REASONS[self._told % 3]}
        proposal = cast.draft(*made, author=author, **words)
        others = organisations(*(one for one in cast.operators if one != author))
        case = submissions.submit(author, proposal, notices.Notice(others))
        if by_operator:
            notices.notify(cast.planner, case, notices.Notice(others, True, "It is sound."))
        return case

    def _answered(self, case, by, *, after=0):
        """All agree but the last to answer, which is `freight` unless it is passed over."""
        asked = [one for one in self.cast.operators if one.organisation != case.organisation]
        for n, person in enumerate(asked[after : after + by][::-1], start=1):
            if n == by:
                self.cast.respond(case, person, "counter", _REASONS[n % 3], 450, confidential=n < 5)
            else:
                self.cast.respond(case, person)
        return case

    def _tovr(self, *, consulted):
        self._told += 1
        case = self.requests.submit("tovr-1", headcode=f"6L{self._told:02}")
        if consulted:
            self.requests.consult(case)
            self.cast.respond(case, self.cast.metro)
        return case

    def _forum(self, when):
        cast = self.cast
        invited = organisations(*cast.operators)
        plan = Arrangements("Forum", london(when), "Online", invited, other_items=["Dwell"])
        return arrange_meeting(cast.planner, Meeting(route=cast.route), plan)
