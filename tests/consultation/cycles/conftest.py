from datetime import date

import pytest

from consultation.cases.models import Case
from consultation.cases.services import notices, submissions
from consultation.cases.services.outcomes import Ruling
from consultation.cases.services.responses import NewPosition, Provenance
from consultation.cycles import board, contents, dates, draft_rules, final_rules, representations
from proposals import drafts
from tprflow import clock


class Cycling:
    """The 2024 Principal timetable: D-64 is 16 September 2022, D-59 21 October, D-54 25 November,
    D-44 3 February 2023 and D-41 24 February."""

    def __init__(self, world):
        self.world = world
        self.cycle = dates.plan(world.admin, date(2023, 12, 10))
        self.route_cycle = Case.objects.get(procedure_key="revision")

    def propose(self, *made, author=None, operators=()):
        author = author or self.world.planner
        proposal = self.world.draft(*made, author=author, planned_date=self.cycle.change_date)
        drafts.describe(author, proposal, timetable=self.cycle.timetable)
        return submissions.submit(author, proposal, notices.Notice(operators))

    def issue_draft(self):
        self.world.move_to("2022-10-21T10:00")
        self.route_cycle.refresh_from_db()
        return draft_rules.issue(
            self.world.admin, self.route_cycle, draft_rules.usual_proposals(self.route_cycle)
        )

    def changes(self):
        return list(contents.changes(self.route_cycle))

    def respond(self, person, changes=None, *, confidential=False, **rest):
        stances = {change.pk: NewPosition(*said) for change, said in (changes or {}).items()}
        submission, source = (
            representations.NewRepresentations(stances, **rest),
            Provenance(clock.now(), "", confidential),
        )
        return representations.respond(person, self.route_cycle, submission, source)

    def rule(self, result="accept", changes=None, planning_s=None, answer="", defer_to=None):
        rulings = {change.pk: Ruling(result, planning_s) for change in changes or self.changes()}
        grounds = board.Grounds("Because.", ["c"], "Performance first.", defer_to)
        board.rule(self.world.planner, self.route_cycle, rulings, grounds, answer=answer)

    def issue_final(self):
        self.world.move_to("2023-02-03T10:00")
        return final_rules.issue(self.world.admin, self.route_cycle)


@pytest.fixture
def cycling(world):
    return Cycling(world)
