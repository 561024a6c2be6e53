"""A mark of its own in each private place."""

from datetime import date, timedelta

from consultation.books.services import Kind, current_printing, print_now
from consultation.cases.services import appeals, discussion, notices, responses, submissions
from consultation.cases.services.outcomes import Ruling
from consultation.cycles import board, contents, dates, representations
from consultation.forums.models import Meeting
from consultation.forums.services import Arrangements, add_action, arrange_meeting, save_minutes
from consultation.procedures import PROCEDURES
from consultation.tovr.services import submit
from proposals import drafts
from tests.consultation.cycles.conftest import Cycling
from tests.consultation.leaks import access
from tests.consultation.request_steps import take
from tests.consultation.tovr.conftest import Requests
from tests.world import SAMPLE_PAGE
from tprflow import clock

OPEN = "zqopen"  # in what everyone may read, to show that Freight's own looking works
BAIT = "lantern"  # beside every mark, for searches to find


class Planting:
    def __init__(self, world):
        self.world, self.marks = world, set()
        self.public = {"title": f"{BAIT} {OPEN}", "planned_date": date(2023, 6, 4)}
        requests = Requests(world)  # first, or loading it would wait for every book to be printed
        # The baseline's timetable ends before these Final Rules, so later changes need a live book.
        world.baseline = world.import_text(SAMPLE_PAGE.read_text(encoding="utf-8"), year=2023)
        self.final_rules()
        self.unissued_rulings()
        self.drafts()
        self.confidences()
        self.unissued_minutes()
        self.tovr(requests)
        self.access = access.plant(self, OPEN)
        self.books()
        world.move_to(clock.now() + timedelta(days=1))  # so that the digest goes

    def text(self, name):
        self.marks.add(f"zq{name}")
        return f"{BAIT} zq{name}"

    def files(self, owner, name):
        content = self.text(f"{name}content").encode()
        return [self.world.file(owner, f"{self.text(f'{name}file')}.txt", content)]

    def fill(self, author, proposal, name):
        said = {part: self.text(name + part) for part in ("title", "reason")}
        drafts.describe(author, proposal, what_changed=said["reason"], **said)
        drafts.attach(author, proposal, self.files(author, name), self.text(f"{name}about"))
        change = self.world.amendment()
        change.reason = self.text(f"{name}change")
        change.content["cells"][0] = self.text(f"{name}wording")
        drafts.replace_change(author, proposal, 1, change)
        return proposal

    def draft(self, author):
        return self.world.draft(author=author, **self.public)

    def final_rules(self):
        """A confidential representation, whose answer is in Metro's reply letter too."""
        world, cycling = self.world, Cycling(self.world)
        change = world.amendment()
        change.content["cells"][1] = OPEN
        cycling.propose(change)
        cycling.issue_draft()
        stance = responses.NewPosition("object", self.text("representation"))
        said = representations.NewRepresentations({cycling.changes()[0].pk: stance})
        source = responses.Provenance(
            clock.now(), "", True, self.files(world.metro, "representation")
        )
        representations.respond(world.metro, cycling.route_cycle, said, source)
        cycling.rule(answer=self.text("letter"))
        edition = self.edition = cycling.issue_final()
        appeals.lodge(
            world.metro,
            edition,
            grounds=self.text("editionappeal"),
            reference=self.text("editionreference"),
            confidential=True,
            files=self.files(world.metro, "editionappeal"),
        )

    def unissued_rulings(self):
        world = self.world
        cycle = dates.plan(world.admin, date(2024, 6, 2))
        proposal = world.draft(world.amendment(entry=world.entry("any other")), **self.public)
        drafts.describe(
            world.planner, proposal, timetable=cycle.timetable, planned_date=cycle.change_date
        )
        case = submissions.submit(
            world.planner, proposal, notices.Notice(notices.suggested(proposal))
        )
        world.respond(case, world.freight, "counter", OPEN, 240)
        change = case.proposal.current.changes.get()
        cells = [self.text("ruledwording"), *change.subject.cells[1:]]
        rulings = {change.pk: board.outcomes.Ruling("amend", 240, cells)}
        grounds = board.Grounds(self.text("ruling"), ["c"], self.text("weighing"))
        board.rule(
            world.planner,
            contents.route_cycle_of(case),
            rulings,
            grounds,
            answer=self.text("unissued"),
        )

    def drafts(self):
        metro, planner = self.world.metro, self.world.planner
        self.fill(metro, self.draft(metro), "draft")
        self.fill(planner, self.draft(planner), "ours")
        case = submissions.submit(metro, self.fill(metro, self.draft(metro), "unnotified"))
        discussion.comment(planner, case, text=self.text("earlycomment"))
        case = submissions.submit(metro, self.draft(metro))
        notices.notify(
            planner, case, notices.Notice(notices.suggested(case.proposal), True, "Yes.")
        )
        submissions.start_revision(metro, case)
        submissions.submit(metro, self.fill(metro, case.proposal, "revised"))
        submissions.start_revision(metro, case)
        drafts.describe(metro, case.proposal, title=self.text("nextdraft"))
        self.revised = case

    def confidences(self):
        world, metro = self.world, self.world.metro
        case = submissions.submit(world.planner, self.draft(world.planner))

        def private(name):
            return {"confidential": True, "files": self.files(metro, name)}

        world.respond(case, metro, "counter", self.text("superseded"), 240, confidential=True)
        world.respond(case, metro, "counter", self.text("response"), 210, **private("response"))
        for person in world.operators[1:]:
            world.respond(case, person)
        discussion.comment(world.freight, case, text=OPEN)
        discussion.comment(metro, case, text=self.text("comment"), **private("comment"))
        world.decide(case, answers={metro.organisation_id: self.text("answer")})
        changes = case.proposal.current.changes.all()
        appeal = appeals.lodge(
            metro, case, changes=changes, grounds=self.text("appeal"), **private("appeal")
        )
        appeals.determine(
            world.planner,
            appeal,
            ruling="upheld",
            reference=self.text("reference"),
            determination=OPEN,
            rulings={1: Ruling("amend", 210)},
        )
        self.decided = case

    def unissued_minutes(self):
        planner, freight = self.world.planner, self.world.freight.organisation
        soon = clock.now() + timedelta(days=3)
        plan = Arrangements(OPEN, soon, "Room 1", [freight], [self.decided.proposal])
        meeting = arrange_meeting(planner, Meeting(route=self.world.route), plan)
        attendance = {freight.pk: ("attended", self.text("attendees"))}
        notes = {meeting.items.get().pk: self.text("minutes")}
        save_minutes(planner, meeting, attendance=attendance, notes=notes)
        add_action(planner, meeting, text=self.text("action"), owner=freight, due_on=soon.date())

    def books(self):
        """They are printed last, when there is most that could get into them."""
        self.book_addresses = []
        for kind in Kind:
            print_now(self.edition, kind)
            self.book_addresses.append(current_printing(self.edition, kind).get_absolute_url())

    def tovr(self, requests):
        """Freight is consulted on its SRTs, and is not to learn of the train."""
        world = self.world
        train = requests.train(starts_on=date(2023, 3, 6), comments=self.text("tovr"))
        requests.train = lambda: train
        given = train | requests.proposal() | {"basis": OPEN, "headcode": "7Q77"}
        self.marks.add("7q77")
        case = submit(world.metro, PROCEDURES["tovr-1"], given)
        files = self.files(world.metro, "tovr")
        discussion.comment(world.metro, case, text=self.text("tovrcomment"), files=files)
        asked = [world.freight.organisation, world.intercity.organisation]
        take(world.planner, case, "pass", operators=asked)
        for person in (world.freight, world.intercity):
            world.respond(case, person, "counter", OPEN)
        answers = {f"answer_{one.pk}": self.text("tovranswer") for one in asked}
        grounds = {"reasons": self.text("tovrdecision"), "criteria": ["c"], "weighing": "Evenly."}
        take(world.planner, case, "decide", result="accept", **grounds, **answers)
