"""A small made-up Bplan: a line from Ashby through Brook and Cole to Dale."""

from collections import Counter

from rulebook.network.bplan import BPLAN
from rulebook.network.loads.services import accept, upload
from rulebook.network.models import Load
from rulebook.srt import SrtKey

START = "01-01-1995 00:00:00"
KEY = SrtKey("ASHBY", "BROOK", "", "158//90", "stop", "pass")


def row(*fields):
    return "\t".join(fields) + "\r\n"


def loc(tiploc, name, action="A"):
    return row("LOC", action, tiploc, name, START, "", "1", "1", "T", "3", "", "N", " ")


def tld(traction, trailing, speed, description, power, load):
    return row("TLD", "A", traction, trailing, speed, " ", description, power, load, speed)


def nwk(origin, destination, metres, line="   ", end=""):
    ends = ("NWK", "A", origin, destination, line, "", START, end)
    return row(*ends, "U", "U", f"{metres:05}", "N", "N", "N", "3", "N", " ", "0", "")


def tlk(time="+04'30", link="ASHBY BROOK", ends="0 -1", *, line="   ", action="A", **dates):
    valid = (dates.get("start", START), dates.get("end", ""))
    load = ("158", "     ", "90", " ")
    return row("TLK", action, *link.split(), line, *load, *ends.split(), *valid, time, "")


def whole(*rows):
    counts = Counter(line[:3] for line in "".join(rows).splitlines())
    trailer = [field for kind, count in counts.items() for field in (kind, str(count), "0", "0")]
    return row("PIF", "1", "test") + "".join(rows) + row("PIT", *trailer)


GEOGRAPHY = "".join(
    [
        *(loc("ASHBY", "Ashby"), loc("BROOK", "Brook Jn"), loc("COLE", "Côle St. Mary")),
        *(loc("DALE", "Dale"), loc("DALE2", "Dale"), loc("BROOK12", "Brook Jn Signal 12")),
        tld("158", "     ", "90", "Class 158", "DMU", "E"),
        tld("170", "     ", "90", "Class 170", "DMU", "E"),
        tld("66", "1600 ", "60", "Class 66 at 1600 tonnes", "D", "1600"),
        tld("66", "1200 ", "60", "Class 66 at 1200 tonnes", "D", "1200"),
        *(nwk("ASHBY", "BROOK", 4000), nwk("BROOK", "COLE", 3000), nwk("ASHBY", "COLE", 7000)),
        *(nwk("COLE", "DALE", 5000, "FL"), nwk("COLE", "DALE", 5000, "SL")),
        nwk("ASHBY", "DALE", 9000, "BUS"),
    ]
)


def send(world, content, source=BPLAN, name="file.txt"):
    """Upload a file and let the worker read it."""
    data = content.encode("cp1252") if isinstance(content, str) else content
    asked = upload(world.admin, source, world.file(world.admin, name, data))
    world.work(slow=True)
    return Load.objects.get(pk=asked.pk)


def load(world, content, source=BPLAN, name="file.txt"):
    """Upload a file and accept it, without confirming any large removal."""
    sent = send(world, content, source, name)
    if sent.state == Load.State.HELD:
        sent = accept(world.admin, source, sent.pk)
        world.work(slow=True)
    return sent
