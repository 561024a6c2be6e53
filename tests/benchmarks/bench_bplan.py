"""A national Bplan's worth of SRTs, generated in no order over the real links and loads."""

import gzip
import random
import resource
import statistics
import subprocess
import sys
from collections import defaultdict
from datetime import date

from django.conf import settings
from django.db import connection

from rulebook.network import journeys, register
from rulebook.network.models import Srt
from tests import needs
from tests.benchmarks.figures import Figure, seconds

SRTS = 1_200_000
# Beside this process, so that its memory is measured alone, and on the same database.
IMPORT = """
import sys, django
from django.conf import settings
from django.core.management import call_command
settings.DATABASES["default"]["NAME"] = sys.argv[1]
django.setup()
call_command("import_bplan", sys.argv[2])
"""


def measure():
    links, loads = (needs.real_data(f"bplan/2021-{kind}.txt.gz") for kind in ("NWK", "TLD"))
    file = settings.DATA_DIR / "bplan.txt"
    generate(file, records(links), records(loads))
    for real in (links, loads):
        load(real)
    yield Figure("Bplan: store 1.2 million SRTs", seconds(load, file), "s", 60)
    assert Srt.current().count() == SRTS
    yield Figure("Bplan: load the same file again", seconds(load, file), "s", 60)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    yield Figure("Bplan: most memory used", peak / 1024, "MB", 300)
    if connection.vendor == "sqlite":
        size = connection.settings_dict["NAME"].stat().st_size
        yield Figure("Bplan: size of the database", size / 2**20, "MB", 300)

    keys = [srt.key for srt in Srt.objects.filter(pk__in=range(1, SRTS, 4001))]
    took = [seconds(register.latest, [key]) for key in keys]
    yield Figure("Bplan: look up one SRT (median)", statistics.median(took) * 1000, "ms", 5)
    arguments = (journey(records(links)), keys[0].timing_load, date(2024, 6, 1))
    took = [seconds(journeys.check, *arguments) for _ in range(5)]
    yield Figure("Bplan: check 150 timing points (slowest of 5)", max(took) * 1000, "ms", 200)


def records(path):
    with gzip.open(path, "rt", encoding="cp1252") as file:
        return [line.split("\t") for line in file]


def generate(path, links, loads):
    chance = random.Random(1)
    railway = list(dict.fromkeys(tuple(link[2:5]) for link in links if link[4] != "BUS"))
    with path.open("w", encoding="cp1252", newline="\r\n") as file:
        for number in chance.sample(range(len(railway) * len(loads) * 4), SRTS):
            rest, movement = divmod(number, 4)
            link, load = divmod(rest, len(loads))
            ends = (str(-(movement // 2)), str(-(movement % 2)))
            time = f"+{chance.randrange(1, 20):02}'{chance.choice(('00', '30'))}"
            start = f"10-12-{chance.randrange(1995, 2024)} 00:00:00"
            fields = ("TLK", "A", *railway[link], *loads[load][2:6], *ends, start, "", time, "")
            file.write("\t".join(fields) + "\n")


def load(path):
    command = [sys.executable, "-c", IMPORT, str(connection.settings_dict["NAME"]), str(path)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def journey(links):
    """From King's Cross, always to the neighbour that has been visited least."""
    onward = defaultdict(list)
    for link in links:
        if link[4] != "BUS":
            onward[link[2]].append(link[3])
    places = ["KNGX"]
    while len(places) < 150:
        places.append(min(filter(onward.get, onward[places[-1]]), key=places.count))
    return [
        journeys.TimingPoint(place, "pass" if at % 5 else "stop") for at, place in enumerate(places)
    ]
