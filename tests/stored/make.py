"""Store an installation made by the code as it stands: `python -m tests.stored.make NAME`."""

import json
import os
import sys
import tarfile
from pathlib import Path
from types import SimpleNamespace

import django


def fill():
    """The demo's cases, and what the demo lacks. Gives what a test needs to get back in."""
    from django.core.management import call_command

    from consultation.api import tokens
    from consultation.cases.models import Case
    from consultation.demo import cast, loader
    from consultation.dossier.services import order_dossier
    from consultation.following import calendars, follows
    from consultation.publishing.models import Publication
    from rulebook.models import Route
    from tests.rulebook.network import files as bplan
    from tests.rulebook.schedules import files as cif
    from tprflow import clock
    from tprflow.accounts.models import User
    from tprflow.documents.services import rendered_pdf
    from tprflow.files import store
    from tprflow.jobs import queue

    def work(slow):
        while job := queue.due().order_by("pk").first():
            queue.run(job.pk)

    loader.load()
    planner = User.objects.get(email="planner@example.org")
    world = SimpleNamespace(admin=User.objects.get(role="admin"), file=store.store, work=work)
    bplan.load(world, bplan.whole(bplan.GEOGRAPHY, bplan.tlk()))
    cif.load(world, cif.header(), cif.train("A1", "ASHBY 1000, DALE 1020"))
    follows.follow(planner, Route.objects.first())
    rendered_pdf(Publication.objects.last().commentary_id)
    order_dossier(planner, Case.objects.filter(proposal__isnull=False).last())
    work(slow=True)
    call_command("rebuild_search")
    leave_jobs_waiting(world.admin, planner)
    return {
        "made_at": clock.now().isoformat(),
        "email": planner.email,
        "password": cast.PASSWORD,
        "token": tokens.make(planner, name="Stored", is_read_only=True),
        "feed": calendars.issue_feed(planner),
    }


def leave_jobs_waiting(admin, planner):
    """Jobs of many kinds, as when the installation is stopped for its upgrade in a busy hour."""
    from consultation.books.services import order_printing
    from consultation.cases.models import Case
    from consultation.cases.services import discussion
    from consultation.dossier import verification
    from consultation.dossier.services import order_dossier
    from consultation.publishing.models import Publication
    from rulebook.network.bplan import BPLAN
    from rulebook.network.loads.services import upload
    from rulebook.review import uploads
    from rulebook.schedules.services import CIF
    from tests.rulebook.network import files as bplan
    from tests.rulebook.schedules import files as cif
    from tests.world import SAMPLE_PAGE
    from tprflow.documents.services import freeze_document
    from tprflow.files import store
    from tprflow.mail import digest

    case = Case.objects.filter(procedure_key="change", stage_key="consulting").first()
    digest.choose(planner, wanted=True)
    operator = case.rounds.last().consultees.first().organisation.members.first()
    discussion.comment(operator, case, text="Is there a diagram?")
    order_dossier(planner, case)
    verification.order_verification(admin)
    order_printing(Publication.objects.first().edition)
    freeze_document("note.pdf", "<html lang='en'><title>A note</title><p>A note.")
    uploads.start(admin, store.store(admin, "page.txt", SAMPLE_PAGE.read_bytes()))
    upload(admin, BPLAN, store.store(admin, "srts.txt", bplan.tlk("+05'00").encode()))
    trains = cif.header() + cif.train("A2", "ASHBY 1100, DALE 1120")
    upload(admin, CIF, store.store(admin, "trains.cif", trains.encode()))


def main(name):
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from django.conf import global_settings, settings
    from django.db import connection

    from tprflow.commands import migrate

    settings.PASSWORD_HASHERS = global_settings.PASSWORD_HASHERS
    migrate()
    (settings.DATA_DIR / "facts.json").write_text(json.dumps(fill(), indent=1))
    connection.cursor().execute("VACUUM")
    connection.close()
    with tarfile.open(Path(__file__).with_name(f"{name}.tar.xz"), "x:xz") as archive:
        for part in ("tprflow.sqlite3", "files", "facts.json"):
            archive.add(settings.DATA_DIR / part, part)


if __name__ == "__main__":
    main(sys.argv[1])
