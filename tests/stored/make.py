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
    from consultation.demo import cast, loading
    from consultation.dossier import ordering
    from consultation.following import feeds, follows
    from consultation.publishing.models import Publication
    from rulebook.models import Route
    from tests.rulebook.network import files as bplan
    from tests.rulebook.schedules import files as cif
    from tprflow import clock
    from tprflow.accounts.models import User
    from tprflow.documents import freezing
    from tprflow.files import store
    from tprflow.jobs import queue

    def work(slow):
        while job := queue.due().order_by("pk").first():
            queue.run(job.pk)

    loading.load()
    planner = User.objects.get(email="planner@example.org")
    world = SimpleNamespace(admin=User.objects.get(role="admin"), file=store.store, work=work)
    bplan.load(world, bplan.whole(bplan.GEOGRAPHY, bplan.tlk()))
    cif.load(world, cif.header(), cif.train("A1", "ASHBY 1000, DALE 1020"))
    follows.follow(planner, Route.objects.first())
    freezing.rendered(Publication.objects.last().commentary_id)
    ordering.order(planner, Case.objects.filter(proposal__isnull=False).last())
    work(slow=True)
    call_command("rebuild_search")
    return {
        "made_at": clock.now().isoformat(),
        "email": planner.email,
        "password": cast.PASSWORD,
        "token": tokens.make(planner, name="Stored", is_read_only=True),
        "feed": feeds.issue(planner),
    }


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
