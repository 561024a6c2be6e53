import pytest
import time_machine

from consultation.access import calendars
from consultation.cases.models import Case
from consultation.demo import loader
from consultation.procedures import REQUESTS
from consultation.procedures.change import CHANGE
from consultation.procedures.table import NEW
from consultation.procedures.tovr import STRAIGHT
from tests.world import london
from tprflow import clock
from tprflow.audit import log
from tprflow.audit.models import Event
from tprflow.jobs import queue


@pytest.mark.parametrize("today", ["2025-12-25T08:00", "2027-08-30T23:30"])
def test_the_demo_has_a_case_at_every_stage_whatever_the_day(db, today):
    with time_machine.travel(london(today), tick=False):
        loader.load()
        stages = set(
            Case.objects.filter(procedure_key=CHANGE.key).values_list("stage_key", flat=True)
        )
        assert stages == {stage.key for stage in CHANGE.stages if stage != NEW}
        live = Case.objects.exclude(stage_key__in=["closed", "withdrawn"])
        running = set(live.values_list("procedure_key", flat=True))
        assert running >= {one.key for one in REQUESTS if one != STRAIGHT}
        assert all(by > clock.today() for _, by in calendars.due())
        assert not Event.objects.filter(recorded_at__gt=clock.now()).exists()
        assert (log.first_fault(), queue.in_trouble().count()) == (None, 0)
