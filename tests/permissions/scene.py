"""One moment at which everything that can be done is ready to be done by someone.

`Scene(world).names` fills the addresses in table.txt. All that people typed goes through `say`,
so a test can make it awkward.
"""

from contextlib import contextmanager
from datetime import date, timedelta

import time_machine
from django.core.files.base import ContentFile
from django.db import transaction

from consultation.api import tokens
from consultation.api.models import Token
from consultation.books import services
from consultation.cases.dates import days, timetables
from consultation.dossier.services import order_dossier
from consultation.following import calendars, follows
from consultation.forums.models import Meeting
from consultation.forums.services import (
    Arrangements,
    add_action,
    arrange_meeting,
    issue_minutes,
    save_minutes,
)
from consultation.publishing.services import save_letterhead
from consultation.search import index
from proposals.calculations import SignedInputs
from proposals.models import Observations
from rulebook import routes
from rulebook.content import Kind
from rulebook.models import Route
from rulebook.network import matches
from rulebook.review import uploads
from rulebook.review.services import Correction, correct, reviews
from tests.forms import send
from tests.permissions import scene_cases, scene_cycle, scene_requests
from tests.rulebook.network import files as bplan
from tests.rulebook.schedules import files as cif
from tests.rulebook.test_review import MISREAD
from tests.world import SAMPLE_PAGE, START, World
from tprflow import clock
from tprflow.documents.models import Document
from tprflow.jobs.models import Job
from tprflow.mail import digest, outbox
from tprflow.signin import authenticators, passwords

NOW = "2022-11-28T10:00"  # just after D-54 of the 2024 Principal timetable
PASSWORD = "everyone's pass phrase"


@contextmanager
def built(say=str):
    """A scene for many tests to share. It is rolled back afterwards."""
    with transaction.atomic(), time_machine.travel(START, tick=False) as traveller:
        yield Scene(World(traveller), say)
        transaction.set_rollback(True)


class Scene:
    def __init__(self, world, say=str):
        self.world, self.say, self.names = world, say, {}
        self.people = {
            "stranger": None,
            "planner": world.planner,
            "other_planner": world.other_planner,
            "admin": world.admin,
            "operator": world.metro,
            "rival": world.freight,
        }
        self._directory()
        self._network()  # first, or loading it would wait for every book to be printed
        scene_cycle.build(self, until=NOW)
        scene_cases.build(self)
        scene_requests.build(self)
        self._forums()
        self._imports()
        self._observations()
        self._belongings()
        self._printed()
        world.work()
        index.catch_up()

    def name(self, **things):
        """A row goes by its key, and an edition also by its address, as `NAME_at`."""
        for name, thing in things.items():
            self.names[name] = getattr(thing, "pk", thing)
            if isinstance(address := getattr(thing, "address", None), tuple):
                self.names[f"{name}_at"] = "/".join(map(str, address))

    def page(self, owner):
        """An upload that would run if it were ever shown as a page of ours."""
        return self.world.file(owner, self.say("Survey") + ".html", b"<script>alert(1)</script>")

    def _directory(self):
        world, say = self.world, self.say
        for row in (world.planner, world.metro, world.metro.organisation):
            row.name = say(row.name)
            row.save()
        for person in filter(None, self.people.values()):
            person.set_password(PASSWORD)
            person.save()
        manager = world.admin.organisation
        manager.name = say(manager.name)
        manager.save()
        parts = ("issuer", "address", "signatory", "signatory_role", "contact", "opening")
        save_letterhead(world.admin, **{part: say(f"Our {part}") for part in parts})
        day = days.add(world.admin, day=date(2023, 5, 9), name=say("Works day"), is_working=False)
        self.name(person=world.charter, organisation=world.charter.organisation, day=day)
        world.charter.set_password(PASSWORD)
        world.charter.save()
        authenticators.add_app(world.charter, authenticators.new_key(), 0)
        self.name(route=world.route, metro=world.metro.organisation)

    def _network(self):
        world, say = self.world, self.say
        depot = bplan.loc("DEPOT", say("Depot").splitlines()[0])
        bplan.load(world, bplan.GEOGRAPHY + depot + bplan.loc("FELTHAM", "Feltham") + bplan.tlk())
        cif.load(
            world,
            cif.train("A", "FELTHAM 1000, WHTTNJ 1002, TWCKNHM 1006"),
            cif.train("B", "HOUNSLW 1000, WHTTNJ 1004, TWCKNHM 1009"),
        )
        matches.confirm(world.planner, world.route, "Whitton Junction", ["WHTTNJ"])
        misread = world.entry("terminating trains").entry_id
        cells = [say("Terminating trains only"), "2"]
        correction = Correction(cells, Kind.DWELL, say("Feltham"))
        correct(world.admin, world.baseline, misread, correction)
        self.name(srt=bplan.KEY.query, corrected=misread)

    def _forums(self):
        world, say, owner = self.world, self.say, self.world.metro.organisation

        def minuted():
            held, agenda = clock.now() - timedelta(hours=1), say("Dwells").splitlines()[:1]
            plan = Arrangements(say("Forum"), held, say("Room 1"), [owner], [], agenda)
            meeting = arrange_meeting(world.planner, Meeting(route=world.route), plan)
            attendance = {owner.pk: ("attended", say("Their planner"))}
            notes = {meeting.items.get().pk: say("Noted")}
            save_minutes(world.planner, meeting, attendance=attendance, notes=notes)
            due = {"owner": owner, "due_on": date(2022, 12, 20)}
            return meeting, add_action(world.planner, meeting, text=say("Time it"), **due)

        (forum, action), (issued, issued_action) = minuted(), minuted()
        issue_minutes(world.planner, issued)
        self.name(forum=forum, action=action, minuted=issued, issued_action=issued_action)

    def _imports(self):
        """Anglia gets its first book, which can still be corrected, and has no revision yet."""
        world = self.world
        book = world.import_text(MISREAD, route="Anglia")
        doubt = reviews(book, settled=False)[1].version.entry_id
        text = SAMPLE_PAGE.read_bytes().replace(b"Wessex", b"Wales ")
        reading = uploads.start(world.admin, world.file(world.admin, self.say("Book"), text))
        self.name(baseline=book, doubt=doubt, anglia=book.route, reading=reading)
        self.name(stray_route=routes.save(world.admin, Route(), name="Wesex"))

    def _observations(self):
        world, place = self.world, self.say("Whitton").replace('"', '""')
        rows = "".join(f'"{place}",{seconds}\n' for seconds in (48, 50, 52))
        survey = world.file(world.metro, self.say("Dwells"), f"Station,Taken\n{rows}".encode())
        send(world.client(world.metro), f"/calculators/observed/files/{survey.pk}/")
        run = {"names": ["Ashby to COLE"], "technical_s": [100], "types": ["pass_pass"]}
        self.name(
            survey=survey, observations=Observations.objects.get(), run=SignedInputs("srt", run)
        )

    def _belongings(self):
        world, metro = self.world, self.world.metro
        tokens.make(metro, name=self.say("Script"), is_read_only=True)
        location = world.entry("terminating trains").location
        text, people = SAMPLE_PAGE.read_bytes(), filter(None, self.people.values())
        self.uploads = {person: world.file(person, "page.txt", text).pk for person in people}
        [sent] = outbox.send([metro], digest.LETTER, {"items": []})
        tomorrow = clock.now() + timedelta(days=1)
        [waiting] = outbox.send([metro], digest.LETTER, {"items": []}, not_before=tomorrow)
        self.name(
            token=Token.objects.get(),
            follow=follows.follow(metro, world.route, location),
            feed=calendars.issue_feed(metro).rpartition("/")[2],
            link=passwords.password_link(world.charter).partition("/set/")[2].strip("/"),
            upload=self.page(metro),
            sent_mail=sent,
            waiting_mail=waiting,
            timetable=timetables.running_on(date(2023, 6, 1)).stored(),
        )

    def _printed(self):
        """A PDF takes a second to render, so each of these is given a short file of its own."""
        world = self.world
        for document in Document.objects.all():
            document.file = world.file(world.admin, document.name, b"%PDF-")
            document.save()
        services.print_now(world.book, services.Kind.SPREADSHEET)
        dossier = order_dossier(world.metro, self.decided)
        dossier.made_at = clock.now()
        dossier.archive.save("dossier.zip", ContentFile(b"PK"))
        Job.objects.filter(pk=dossier.job_id).update(state=Job.State.FAILED, error="Stopped.")
        self.name(dossier=dossier, job=dossier.job_id)
