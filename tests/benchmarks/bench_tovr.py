"""Checking a long TOVR against the real places and links, and a national Bplan's worth of SRTs."""

from datetime import timedelta

from django.conf import settings

from consultation.tovr import checks
from rulebook.network import places
from rulebook.network.models import Srt
from tests import needs
from tests.benchmarks import bench_bplan
from tests.benchmarks.figures import Figure, seconds
from tprflow import clock


def measure():
    files = [needs.real_data(f"bplan/2021-{kind}.txt.gz") for kind in ("LOC", "NWK", "TLD")]
    links, loads = map(bench_bplan.records, files[1:])
    srts = settings.DATA_DIR / "bplan.txt"
    bench_bplan.generate(srts, links, loads)
    for file in (*files, srts):
        bench_bplan.load(file)
    points = bench_bplan.journey([link for link in links if not link[7].strip()])
    train = {
        "purpose": "add",
        "headcode": "1A01",
        "service": "permanent",
        "starts_on": clock.today() + timedelta(weeks=4),
        "timing_load": Srt.objects.first().timing_load,
        "points": "\n".join(f"{typed(one.place)}, {one.movement}" for one in points),
    }
    took = [seconds(checks.check, train) for _ in range(5)]
    assert len(checks.check(train).sections) == 149
    yield Figure("TOVR: check 150 typed timing points (slowest of 5)", max(took) * 1000, "ms", 200)


def typed(tiploc):
    """Its name, as people type it, unless that is ambiguous."""
    name = places.names_of([tiploc])[tiploc]
    return name if places.resolve_all([name])[name] == tiploc else tiploc
