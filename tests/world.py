"""One cast for every test, and shorthand for what they do, always through the real services."""

from datetime import date, datetime
from pathlib import Path

from django.test import Client

from consultation.cases.services import decisions, notices, responses, submissions
from consultation.cases.services.outcomes import Ruling
from consultation.publishing.commentary import Length
from consultation.publishing.services import AmendedEdition, publish
from proposals import changes, drafts
from rulebook import editions, imports, routes
from rulebook.models import Route
from rulebook.readers.formats import read_book
from tprflow import arrival
from tprflow.accounts.models import Organisation, User
from tprflow.audit.models import Event
from tprflow.files import store
from tprflow.jobs import dispatch, queue
from tprflow.mail.models import Message
from tprflow.wording import LONDON

SAMPLE_PAGE = Path(__file__).with_name("sample_page.txt")


def london(text):
    return datetime.fromisoformat(text).replace(tzinfo=LONDON)


# A Monday. Ten working days later is Wednesday 8 June, because of the Jubilee holidays.
START = london("2022-05-23T10:00")
RESPONSES_CLOSE = london("2022-06-08T17:00")
DECISION_DUE = london("2022-06-15T17:00")
# The last Sunday of the baseline's timetable, which runs from 15 May to 10 December 2022.
PLANNED = date(2022, 12, 4)


class World:
    """Four operators run on Wessex. The outsider does not; the other planner plans Anglia."""

    def __init__(self, traveller):
        self._traveller = traveller
        manager = Organisation.infrastructure_manager()
        self.admin = self._person("Admin", "admin", manager)
        self.planner = self._person("Planner", "planner", manager)
        self.colleague = self._person("Second planner", "planner", manager)
        self.other_planner = self._person("Anglia planner", "planner", manager)
        self.metro, self.intercity, self.freight, self.charter, self.outsider = (
            self._operator(name)
            for name in ("Metro", "Intercity", "Freight", "Charter", "Outsider")
        )
        self.operators = [self.metro, self.intercity, self.freight, self.charter]
        self.route = routes.save(
            self.admin,
            Route(),
            name="Wessex",
            planners=[self.planner, self.colleague],
            operators=[person.organisation for person in self.operators],
        )
        routes.save(self.admin, Route(), name="Anglia", planners=[self.other_planner])
        self.baseline = self.import_text(SAMPLE_PAGE.read_text(encoding="utf-8"))
        dispatch.note_sweep()

    def _person(self, name, role, organisation):
        email = f"{name.lower().replace(' ', '-')}@example.org"
        return User.objects.create(name=name, email=email, role=role, organisation=organisation)

    def _operator(self, name):
        kind = "freight" if name == "Freight" else "passenger"
        organisation = Organisation.objects.create(name=name, kind=kind)
        return self._person(f"{name} operator", "operator", organisation)

    def client(self, person):
        client = Client()
        client.force_login(person)
        return client

    def file(self, owner, name="note.txt", content=b"a note"):
        return store.store(owner, name, content)

    def import_text(self, text, *, replacing=False, **where):
        book = read_book(text.encode())
        to, file = (
            imports.destination(book, **where),
            self.file(self.admin, "page.txt", text.encode()),
        )
        return imports.import_book(self.admin, file, book, to, replacing=replacing, confirmed=True)[
            0
        ]

    def move_to(self, instant, *, worker=True):
        """With a worker, each job on the way runs at its own time."""
        instant = london(instant) if isinstance(instant, str) else instant
        if worker:
            self.work()
            waiting = queue.quick().filter(run_at__lte=instant, error="")
            while job := waiting.order_by("run_at").first():
                self._traveller.move_to(job.run_at)
                self.work()
        self._traveller.move_to(instant)
        if worker:
            dispatch.note_sweep()

    def move_past(self, deadline, *, worker=True):
        """To the end of the grace, when a deadline for operators takes effect."""
        deadline = london(deadline) if isinstance(deadline, str) else deadline
        self.move_to(deadline + arrival.grace(), worker=worker)

    def work(self, *, slow=False):
        """Do what is due, as a worker would. Slow jobs are left unless asked for."""
        due = queue.due() if slow else queue.due() & queue.quick()
        while job := due.order_by("pk").first():
            queue.run(job.pk)

    @property
    def book(self):
        return editions.latest(self.route, self.baseline.timetable)

    def entry(self, words="feltham line up train off the hounslow"):
        return editions.versions_in(self.book).get(words__contains=words)

    def printed(self):
        return [version.content.cells for version in editions.versions_in(self.book)]

    def amendment(self, technical_s=172, planning_s=None, *, entry=None, departure=""):
        base = entry or self.entry()
        working = changes.Working(technical_s, planning_s, departure)
        column = changes.value_column(base.content)
        return changes.to_entry(base.content, working, base=base, column=column)

    def draft(self, *made, author=None, **statement):
        author = author or self.planner
        proposal = drafts.start(author, self.route, self.baseline.timetable)
        drafts.add_changes(author, proposal, made or [self.amendment()])
        complete = {
            "title": "Whitton margin",
            "reason": "Longer trains clear more slowly.",
            "planned_date": PLANNED,
            "infrastructure": "Signalling plan",
            "rolling_stock": "Ten-car units",
            "remedies": "Route setting was reviewed.",
            "impact": "No train is affected.",
        }
        drafts.describe(author, proposal, **complete | statement)
        return proposal

    def submitted(self, *made, author=None, **notice):
        author = author or self.planner
        proposal = self.draft(*made, author=author)
        notice.setdefault("operators", notices.suggested(proposal))
        return submissions.submit(author, proposal, notices.Notice(**notice))

    def respond(self, case, person, verdict="agree", reasons="", counter_s=None, **reply):
        stance = responses.NewPosition(verdict, reasons, counter_s)
        return responses.respond(person, case, responses.NewResponse(stance, **reply))

    def decide(self, case, result="accept", planning_s=None, **judgement):
        case.refresh_from_db()
        numbers = case.proposal.current.changes.values_list("number", flat=True)
        complete = {
            "rulings": {number: Ruling(result, planning_s) for number in numbers},
            "reasons": "The evidence is clear.",
            "criteria": ["c"],
            "weighing": "Performance came first.",
            "answers": {one.organisation_id: "Considered." for one in self.operators},
        }
        return decisions.decide(self.planner, case, decisions.NewDecision(**complete | judgement))

    def accepted(self, *made):
        case = self.submitted(*made)
        for person in self.operators:
            self.respond(case, person)
        self.decide(case)
        return case

    def publish(self, *cases, length=Length.SHORT):
        order = AmendedEdition(self.book, cases, PLANNED, length)
        return publish(self.admin, order)

    def standings(self, case):
        consultees = case.rounds.last().consultees.all()
        return {one.organisation.name: one.standing for one in consultees}

    def stage(self, case):
        case.refresh_from_db()
        return case.stage_key

    def mail_to(self, person):
        return list(Message.objects.filter(address=person.email).order_by("pk"))

    def events(self, kind):
        return list(Event.objects.filter(kind=kind))
