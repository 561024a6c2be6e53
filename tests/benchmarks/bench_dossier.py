"""A revision of 300 changes in 30 proposals, with four operators' positions on each."""

import time_machine
from django.test import override_settings

from consultation.dossier import verification
from proposals import changes
from rulebook.srt import SrtKey
from tests.benchmarks.figures import Figure, seconds
from tests.consultation.cycles.conftest import Cycling
from tests.consultation.dossier.reading import as_zip
from tests.world import START, World


def measure():
    kept_in_memory = override_settings(
        EMAIL_BACKEND="django.core.mail.backends.locmem.EmailBackend"
    )
    with kept_in_memory, time_machine.travel(START, tick=False) as traveller:
        world = World(traveller)
        cycling = Cycling(world)
        for first in range(0, 300, 10):
            cycling.propose(*map(running_time, range(first, first + 10)))
        cycling.issue_draft()
        for person in world.operators:
            objections = {one: ("object", f"Not {one.pk}.") for one in cycling.changes()[::7]}
            cycling.respond(person, objections, agree_to_the_rest=True)
        world.move_to("2022-11-28T10:00")
        cycling.rule(answer="Considered.")
        cycling.issue_final()
        world.work()
    took = seconds(as_zip, world.planner, cycling.route_cycle)
    yield Figure("Dossier for a revision of 300 changes", took, "s", 120)
    yield Figure("Checking the record of that revision", seconds(verification.verify), "s", 5)


def running_time(number):
    key = SrtKey(f"A{number}", f"B{number}", "", "158", "pass", "pass")
    return changes.to_srt(key, "amend", changes.Working(172), known=None, current_s=240)
