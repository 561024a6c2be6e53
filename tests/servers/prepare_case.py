"""Run against a real database: a case whose notice left long ago, with one operator silent."""

import django
import time_machine

django.setup()

from tests.world import START, World  # noqa: E402
from tprflow.commands import migrate  # noqa: E402

migrate()
with time_machine.travel(START, tick=False) as traveller:
    world = World(traveller)
    case = world.submitted()
    for person in world.operators[:3]:
        world.respond(case, person)
    world.work()
