"""Shorthand for what people do in the demo's stories."""

from collections.abc import Sequence
from datetime import date, timedelta

from consultation.cases import decisions, notices, responses, submitting, timetables
from consultation.cases.models import Case, Result, Verdict
from consultation.cases.outcomes import Ruling
from consultation.cycles import board, representations
from consultation.cycles import revision as contents
from consultation.demo import stage
from consultation.demo.cast import Cast
from consultation.forums import agenda, meetings
from consultation.forums.models import Meeting
from consultation.procedures.cycle import REVISION
from proposals import changes, drafting, shapes
from proposals.models import Change, Proposal
from rulebook import editions
from rulebook.content import Kind
from rulebook.models import Edition, EntryVersion, Timetable
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.files import store

XC, FL, GB, GA = "CrossCountry", "Freightliner", "GB Railfreight", "Greater Anglia"
WEIGHING = "Reliable running was given more weight than the small cost in journey time."


class Players:
    """`timetable` is the one that their proposals are for."""

    def __init__(self, cast: Cast, timetable: Timetable, today: date) -> None:
        self.cast, self.timetable, self._today = cast, timetable, today

    def ago(self, working_days: int) -> date:
        return stage.working_days_before(self._today, working_days)

    @property
    def book(self) -> Edition:
        book = editions.standing(self.cast.route, self.timetable)
        assert book
        return book

    @property
    def revision(self) -> Case:
        return self.cast.route.cases.get(procedure_key=REVISION.key, timetable=self.timetable)

    def entry(self, location: str, words: str) -> EntryVersion:
        return editions.versions_in(self.book).get(location=location, words__contains=words.lower())

    def amend(self, location: str, words: str, technical_s: int) -> Change:
        base = self.entry(location, words)
        column, working = changes.value_column(base.content), changes.Working(technical_s)
        return changes.to_entry(base.content, working, base=base, column=column)

    def add_row(self, location: str, below: str, cells: Sequence[str], technical_s: int) -> Change:
        anchor = self.entry(location, below)
        shape, working = (
            shapes.beside(anchor.content, anchor.content.kind),
            changes.Working(technical_s),
        )
        return changes.to_entry(
            shape, working, after_id=anchor.entry_id, cells=[*cells, ""], column=len(cells)
        )

    def add_text(self, location: str, below: str, text: str) -> Change:
        anchor = self.entry(location, below)
        shape = shapes.beside(anchor.content, Kind.TEXT)
        return changes.to_entry(shape, changes.Working(), after_id=anchor.entry_id, cells=[text])

    def draft(self, author: User, title: str, reason: str, *made: Change) -> Proposal:
        proposal = drafting.start(author, self.cast.route, self.timetable)
        drafting.add_changes(author, proposal, made)
        span, soon = timetables.of(self.timetable.order), clock.today() + timedelta(weeks=14)
        drafting.describe(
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
        drafting.attach(author, proposal, [file], "Illustrative timings behind each value")
        return proposal

    def propose(self, author: User, title: str, reason: str, *made: Change) -> Case:
        return submitting.submit(author, self.draft(author, title, reason, *made), self.notice())

    def notice(self, comments: str = "", proposal: Proposal | None = None) -> notices.Notice:
        operators = notices.suggested(proposal) if proposal else self.cast.route.operators.all()
        return notices.Notice(list(operators), supported=True, comments=comments)

    def agree(self, case: Case, *names: str) -> None:
        for name in names:
            self.respond(case, name, responses.Stance(Verdict.AGREE))

    def respond(self, case: Case, name: str, stance: responses.Stance) -> None:
        responses.respond(self.cast.operators[name], case, responses.Reply(stance))

    def decide(self, case: Case, result: Result, reasons: str) -> None:
        changed = Change.objects.filter(revision=case.proposed.current_id)
        rulings = {one.number: Ruling(result) for one in changed}
        judgement = decisions.Judgement(rulings, reasons, ["c", "d"], WEIGHING)
        decisions.decide(self.cast.planner, case, judgement)

    def answer_draft(self, name: str, submission: representations.Submission) -> None:
        source = responses.Source(clock.now())
        representations.respond(self.cast.operators[name], self.revision, submission, source)

    def rule_on_all(
        self, result: Result, reasons: str, answer: str = "", defer_to: Timetable | None = None
    ) -> None:
        rulings = {change.pk: Ruling(result) for change in contents.changes(self.revision)}
        grounds = board.Grounds(reasons, ["a", "c"], WEIGHING, defer_to)
        board.rule(self.cast.planner, self.revision, rulings, grounds, answer=answer)

    def call_forum(self, day: date, title: str, *other_items: str) -> Meeting:
        route = self.cast.route
        open_here = agenda.discussable(route).filter(timetable=self.timetable)
        invited = list(route.operators.all())
        plan = meetings.Arrangements(
            title, stage.morning_of(day), "Online", invited, list(open_here), other_items
        )
        return meetings.arrange(self.cast.planner, Meeting(route=route), plan)
