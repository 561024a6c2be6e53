import time_machine

from consultation.publishing import commentary
from rulebook import editions
from tests.benchmarks.figures import Figure, seconds
from tests.world import START, World


def measure():
    with time_machine.travel(START, tick=False) as traveller:
        world = World(traveller)
        rows = editions.versions_in(world.book).exclude(seconds=None)
        edition = world.publish(world.accepted(*(world.amendment(400, entry=row) for row in rows)))
    yield Figure(
        f"Commentary on {len(rows)} changes", seconds(commentary.commentary_pdf, edition), "s", 2
    )
