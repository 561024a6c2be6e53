import pytest

from consultation.forums import meetings
from consultation.forums.models import Meeting
from tests.world import london


@pytest.fixture
def arrange(world):
    """Call a forum, or change one."""

    def call(when, meeting=None, *, invited=None, proposals=(), venue="Woking"):
        to = [(invited or world.metro).organisation]
        plan = meetings.Arrangements("Forum", london(when), venue, to, proposals, ["Dwell"])
        return meetings.arrange(world.planner, meeting or Meeting(route=world.route), plan)

    return call
