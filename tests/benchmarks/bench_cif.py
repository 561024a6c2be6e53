"""The real extract, and a national file's worth of schedules made from it."""

import gzip
import random
import time
from datetime import date

import cifter
from django.conf import settings

from rulebook.network.bplan import BPLAN
from rulebook.network.loads.lines import lines
from rulebook.network.loads.services import from_path
from rulebook.schedules import affected, cif
from rulebook.schedules.calendar import Period
from rulebook.schedules.models import Schedule
from rulebook.schedules.services import CIF
from tests import needs
from tests.benchmarks.figures import Figure, seconds
from tprflow.accounts.models import User

SCHEDULES = 400_000
WEEK = Period(date(2020, 3, 21), date(2020, 3, 27))
QUESTIONS = {
    "March": (["MRCH"],),
    "Manea to March": ([], [("MANEA", "MRCH")]),
    "East Croydon": (["ECROYDN"],),
    "East Croydon, in one week": (["ECROYDN"], [], WEEK),
    "Windmill Bridge to East Croydon": ([], [("WNDMLBJ", "ECROYDN")]),
}


def measure():
    text = gzip.decompress(needs.real_data("cif/2020-03-extract.mca.gz").read_bytes()).decode()
    file = settings.DATA_DIR / "schedules.cif"
    file.write_text(text)
    ours, theirs = (min(cpu(read, file) for _ in range(5)) for read in (parse, cifter.parse_file))
    baseline = f"{ours * 1000:.0f} ms against cifter's {theirs * 1000:.0f} ms"
    yield Figure("CIF: speed of parsing", theirs / ours, "×", 2, at_least=True, baseline=baseline)

    generate(file, text)
    actor = User.objects.process("Benchmark")
    from_path(actor, BPLAN, needs.real_data("bplan/2021-NWK.txt.gz"))
    took = seconds(from_path, actor, CIF, file)
    assert Schedule.current().count() == SCHEDULES
    yield Figure("CIF: store 400,000 schedules", took, "s", 180)
    for where, question in QUESTIONS.items():
        assert affected.counts(*question)
        took = sorted(seconds(affected.counts, *question) for _ in range(3))[1]
        yield Figure(f"CIF: affected, {where}", took * 1000, "ms", 300)


def cpu(read, file):
    started = time.process_time()
    read(file)
    return time.process_time() - started


def parse(path):
    with path.open("rb") as file:
        return list(cif.Reader(lines(file)))


def generate(path, text):
    """Each copy has its own UIDs. One train in five loses a point, so that paths vary too."""
    chance = random.Random(1)
    real = [f"BS{one}".split("\n") for one in text[: text.rindex("\nZZ")].split("\nBS")[1:]]
    uids = {}
    with path.open("w") as file:
        for number in range(SCHEDULES):
            copy, which = divmod(number, len(real))
            basic, *rest = real[which]
            uid = uids.setdefault((copy, basic[3:9]), f"{len(uids):06}")
            if len(rest) > 3 and chance.random() < 0.2:
                del rest[chance.randrange(2, len(rest) - 1)]
            file.write("\n".join([basic[:3] + uid + basic[9:], *rest, ""]))
