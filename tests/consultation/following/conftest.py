import pytest

from consultation.forums.models import Meeting
from consultation.forums.services import Arrangements, arrange_meeting
from tests.world import london


@pytest.fixture
def arrange(world):
    """Call a forum, or change one."""

    def call(when, meeting=None, *, invited=None, proposals=(), venue="Woking"):
        to = [(invited or world.metro).organisation]
        plan = Arrangements("Forum", london(when), venue, to, proposals, ["Dwell"])
        return arrange_meeting(world.planner, meeting or Meeting(route=world.route), plan)

    return call
