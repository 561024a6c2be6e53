"""Playing stories through the real services, in date order, with the clock held in the past."""

import heapq
from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta
from itertools import count

from consultation.cases import days, decisions, notices, responses, submitting
from consultation.cases.models import Case, Result, Verdict
from consultation.cases.outcomes import Ruling
from consultation.demo.cast import Cast
from proposals import changes, drafting
from proposals.models import Change, Proposal
from rulebook import editions
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.files import store
from tprflow.jobs import queue
from tprflow.wording import LONDON

# A story yields how many working days ago its next scene happened, then plays it.
Story = Iterator[int]


def days_ago(today: datetime, working_days: int, minutes: int = 0) -> datetime:
    day = days.calendar().add(today.astimezone(LONDON).date(), -working_days)
    return datetime.combine(day, time(10), LONDON) + timedelta(minutes=minutes)


def play(stories: Sequence[Story]) -> None:
    now, order = clock.now(), count()
    scenes = [(-next(story), next(order), story) for story in stories]
    heapq.heapify(scenes)
    for minutes in count():
        if not scenes:
            break
        ago, _, story = heapq.heappop(scenes)
        instant = days_ago(now, -ago, minutes * 3 % 300)
        run_jobs_until(instant)
        with clock.held_at(instant):
            if (following := next(story, None)) is not None:
                heapq.heappush(scenes, (-following, next(order), story))
    run_jobs_until(now)


def run_jobs_until(instant: datetime) -> None:
    """Each at its own time. PDFs are left to the worker, so that the demo starts quickly."""
    waiting = queue.quick().filter(run_at__lte=instant)
    while job := waiting.order_by("run_at", "pk").first():
        with clock.held_at(job.run_at):
            queue.run(job.pk)


class Stage:
    """Shorthand for what people do in the stories."""

    def __init__(self, cast: Cast) -> None:
        self.cast = cast

    def amend(self, location: str, words: str, technical_s: int) -> Change:
        book = editions.current(self.cast.edition.route, self.cast.edition.timetable)
        base = editions.versions_in(book).get(location=location, words__contains=words.lower())
        column = changes.value_column(base.content)
        return changes.to_entry(
            base.content, changes.Working(technical_s), base=base, column=column
        )

    def draft(self, author: User, title: str, reason: str, *made: Change) -> Proposal:
        proposal = drafting.start(author, self.cast.edition.route, self.cast.edition.timetable)
        drafting.add_changes(author, proposal, made)
        drafting.describe(
            author,
            proposal,
            title=title,
            reason=reason,
            planned_date=clock.today() + timedelta(weeks=14),
            infrastructure="Current signalling plans and permanent line speeds.",
            rolling_stock="The timing loads in today's timetable, at their standard braking rates.",
            remedies="Signalling and dispatch practice were reviewed; neither recovers the time.",
            impact="Checked against the current timetable: two trains a day need small retimings.",
        )
        rows = [f"{change.subject.place_name},{change.technical_s or ''}\n" for change in made]
        file = store.store(author, "timings.csv", "".join(["place,seconds\n", *rows]).encode())
        drafting.attach(author, proposal, [file], "Illustrative timings behind each value")
        return proposal

    def propose(self, author: User, title: str, reason: str, *made: Change) -> Case:
        return submitting.submit(author, self.draft(author, title, reason, *made))

    def notify(self, case: Case, comments: str) -> None:
        notice = notices.Notice(notices.suggested(case.proposal), supported=True, comments=comments)
        notices.notify(self.cast.planner, case, notice)

    def agree(self, case: Case, *names: str) -> None:
        for name in names:
            self.respond(case, name, responses.Stance(Verdict.AGREE))

    def respond(self, case: Case, name: str, stance: responses.Stance) -> None:
        responses.respond(self.cast.operators[name], case, responses.Reply(stance))

    def decide(self, case: Case, result: Result, reasons: str, answer: str = "") -> None:
        assert case.proposal.current
        judgement = decisions.Judgement(
            rulings={one.number: Ruling(result) for one in case.proposal.current.changes.all()},
            reasons=reasons,
            criteria=["c", "d"],
            weighing="Reliable running was given more weight than the small cost in journey time.",
            answers={one.organisation_id: answer for one in self.cast.operators.values()},
        )
        decisions.decide(self.cast.planner, case, judgement)
