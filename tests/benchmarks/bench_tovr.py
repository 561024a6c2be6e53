"""Checking a long TOVR, typed by place name, against the real places and links."""

from datetime import timedelta

from consultation.tovr import checking
from rulebook.network import places
from rulebook.network.models import TimingLoad
from rulebook.srt import SrtKey
from tests import needs
from tests.benchmarks import bench_bplan
from tests.benchmarks.figures import Figure, seconds
from tprflow import clock


def measure():
    pass
