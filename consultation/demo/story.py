"""How the demo's stories are written and played.

A story is a generator. It yields the day of its next scene and then acts the scene out through the
real services, with the clock held on that day. A scene dated today or later is never played.
"""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from itertools import count

from django.db.models import F

from consultation.cases.dates import days, timetables
from consultation.cases.models import Case, Result, Verdict
from consultation.cases.services import decisions, notices, responses, submissions
from consultation.cases.services.outcomes import Ruling
from consultation.cycles import board, contents, dates, draft_rules, representations
from consultation.forums import agenda
from consultation.forums.models import Meeting
from consultation.forums.services import Arrangements, arrange_meeting
from proposals import blank_entries, changes, drafts
from proposals.models import Change, Proposal
from rulebook import editions
from rulebook.content import Kind
from rulebook.models import Edition, EntryVersion, Route, Timetable
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.files import store
from tprflow.jobs import queue
from tprflow.jobs.models import Job
from tprflow.mail.models import Message
from tprflow.wording import LONDON

Story = Iterator[date]


XC, FL, GB, GA = "CrossCountry", "Freightliner", "GB Railfreight", "Greater Anglia"
WEIGHING = "Reliable running was given more weight than the small cost in journey time."


@dataclass(frozen=True)
class Demo:
    """The demo's accounts and route, with shorthand for what people do in its stories."""

    admin: User
    planner: User
    second_planner: User
    operators: dict[str, User]
    route: Route
    timetable: Timetable  # the one that proposals are made for
    today: date  # the day on which the demo is being loaded

    def plan(self, change_date: date) -> "Demo":
        """Enter a new timetable, and return a copy that makes its proposals for that one."""
        return replace(self, timetable=dates.plan(self.admin, change_date).timetable)

    def ago(self, working_days: int) -> date:
        return days.calendar().add(self.today, -working_days)

    @property
    def book(self) -> Edition:
        book = editions.base_for(self.route, self.timetable)
        assert book
        return book

    @property
    def route_cycle(self) -> Case:
        return self.route.cases.route_cycles().get(timetable=self.timetable)

    def entry(self, location: str, words: str) -> EntryVersion:
        return editions.versions_in(self.book).get(location=location, words__contains=words.lower())

    def amend(self, location: str, words: str, technical_s: int) -> Change:
        base = self.entry(location, words)
        column, working = changes.value_column(base.content), changes.Working(technical_s)
        return changes.to_entry(base.content, working, base=base, column=column)

    def add_row(self, location: str, below: str, cells: Sequence[str], technical_s: int) -> Change:
        anchor = self.entry(location, below)
        shape = blank_entries.beside(anchor.content, anchor.content.kind)
        working = changes.Working(technical_s)
        return changes.to_entry(
            shape, working, after_id=anchor.entry_id, cells=[*cells, ""], column=len(cells)
        )

    def add_text(self, location: str, below: str, text: str) -> Change:
        anchor = self.entry(location, below)
        shape = blank_entries.beside(anchor.content, Kind.TEXT)
        return changes.to_entry(shape, changes.Working(), after_id=anchor.entry_id, cells=[text])

    def draft(self, author: User, title: str, reason: str, *made: Change) -> Proposal:
        proposal = drafts.start(author, self.route, self.timetable)
        drafts.add_changes(author, proposal, made)
        span, soon = timetables.span_of(self.timetable.order), clock.today() + timedelta(weeks=14)
        drafts.describe(
            author,
            proposal,
            title=title,
            reason=reason,
            planned_date=min(max(span.first_day, soon), span.last_day),
            infrastructure="Current signalling plans and permanent line speeds.",
            rolling_stock="The timing loads in today's timetable, at their standard braking rates.",
            remedies="Signalling and dispatch practice were reviewed; neither recovers the time.",
            impact="Checked against the current timetable: two trains a day need small retimings.",
        )
        rows = [f"{change.subject.place_name},{change.technical_s or ''}\n" for change in made]
        file = store.store(author, "timings.csv", "".join(["place,seconds\n", *rows]).encode())
        drafts.attach(author, proposal, [file], "Illustrative timings behind each value")
        return proposal

    def propose(self, author: User, title: str, reason: str, *made: Change) -> Case:
        return submissions.submit(author, self.draft(author, title, reason, *made), self.notice())

    def notice(self, comments: str = "", proposal: Proposal | None = None) -> notices.Notice:
        operators = notices.suggested(proposal) if proposal else self.route.operators.all()
        return notices.Notice(list(operators), supported=True, comments=comments)

    def agree(self, case: Case, *names: str) -> None:
        for name in names:
            self.respond(case, name, responses.NewPosition(Verdict.AGREE))

    def respond(self, case: Case, name: str, position: responses.NewPosition) -> None:
        responses.respond(self.operators[name], case, responses.NewResponse(position))

    def decide(self, case: Case, result: Result, reasons: str) -> None:
        changed = Change.objects.filter(revision=case.proposed.current_id)
        rulings = {one.number: Ruling(result) for one in changed}
        judgement = decisions.NewDecision(rulings, reasons, ["c", "d"], WEIGHING)
        decisions.decide(self.planner, case, judgement)

    def issue_draft_rules(self) -> None:
        proposals = draft_rules.usual_proposals(self.route_cycle)
        draft_rules.issue(self.admin, self.route_cycle, proposals)

    def answer_draft(self, name: str, submission: representations.NewRepresentations) -> None:
        source = responses.Provenance(clock.now())
        representations.respond(self.operators[name], self.route_cycle, submission, source)

    def rule_on_all(
        self, result: Result, reasons: str, answer: str = "", defer_to: Timetable | None = None
    ) -> None:
        rulings = {change.pk: Ruling(result) for change in contents.changes(self.route_cycle)}
        grounds = board.Grounds(reasons, ["a", "c"], WEIGHING, defer_to)
        board.rule(self.planner, self.route_cycle, rulings, grounds, answer=answer)

    def call_forum(
        self, day: date, *other_items: str, title: str = "Anglia TPR forum", venue: str = "Online"
    ) -> Meeting:
        proposals = list(agenda.discussable(self.route).filter(timetable=self.timetable))
        invited = list(self.route.operators.all())
        plan = Arrangements(title, morning_of(day), venue, invited, proposals, other_items)
        return arrange_meeting(self.planner, Meeting(route=self.route), plan)


def morning_of(day: date) -> datetime:
    return datetime.combine(day, time(10), LONDON)


def play(stories: Sequence[Story], until: datetime) -> None:
    """Play the scenes of all the stories in date order, running the jobs that fall between."""
    order, instant = count(), None
    scenes = [(next(story), next(order), story) for story in stories]
    heapq.heapify(scenes)
    while scenes and scenes[0][0] < until.astimezone(LONDON).date():
        day, _, story = heapq.heappop(scenes)
        instant = max(morning_of(day), (instant or morning_of(day)) + timedelta(minutes=17))
        _run_jobs_until(instant)
        with clock.held_at(instant):
            if following := next(story, None):
                heapq.heappush(scenes, (following, next(order), story))
    _run_jobs_until(until)


def _run_jobs_until(instant: datetime) -> None:
    """Run each job at its own time. PDFs are not made, so that the demo starts quickly."""
    while True:
        _deliver_mail()
        job = queue.quick().filter(run_at__lte=instant).order_by("run_at", "pk").first()
        if job is None:
            return
        with clock.held_at(job.run_at):
            queue.run(job.pk)


def _deliver_mail() -> None:
    """The demo's mail goes no further than its outbox, so it is simply marked as sent."""
    if queue.quick().filter(handler="mail.deliver").update(state=Job.State.DONE):
        Message.objects.filter(sent_at=None, held_for=None).update(sent_at=F("queued_at"))
