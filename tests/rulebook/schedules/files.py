"""Made-up CIF, over the made-up Bplan's line from Ashby through Brook and Cole to Dale."""

from rulebook.schedules.services import CIF
from tests.rulebook.network import files


def record(kind, **columns):
    """`at9="x"` puts x at index 9."""
    line = kind.ljust(80)
    for name, text in columns.items():
        at = int(name[2:])
        line = line[:at] + text + line[at + len(text) :]
    return line + "\n"


def header(reference="FILE001", follows="", extracted=""):
    return record("HD", at22=extracted, at32=reference, at39=follows, at46="U" if follows else "F")


def train(uid, points="", operator="ME", *, stp="P", action="N", status="P", **given):
    """Points are like `ASHBY 1000, BROOK 1005H, COLE 1010/1011 line=FL pathing=1H, DALE 1020`."""
    text = record(
        "BS",
        at2=action + uid.ljust(6, "0"),
        at9=given.get("dates", "220501221210"),
        at21=given.get("days", "1111111"),
        at29=status,
        at32="1A01",
        at50=given.get("traction", "DMUE   090"),
        at79=stp,
    )
    if not points:
        return text
    first, *middle, last = (point.split() for point in points.split(","))
    text += record("BX", at11=operator)
    more = dict(option.split("=") for option in first[2:])
    text += record(
        "LO", at2=first[0], at10=first[1], at22=more.get("line", ""), at27=more.get("pathing", "")
    )
    for place, times, *options in middle:
        more = dict(option.split("=") for option in options)
        if "becomes" in more:
            text += record("CR", at2=place, at30=more["becomes"].replace("_", " "))
        arrives, _, leaves = times.partition("/")
        when = {"at10": arrives, "at15": leaves} if leaves else {"at20": arrives}
        extras = {"at36": more.get("line", ""), "at42": more.get("activity", "")}
        text += record("LI", at2=place, at56=more.get("pathing", ""), **when, **extras)
    return text + record("LT", at2=last[0], at10=last[1])


def load(world, *parts):
    return files.load(world, "".join(parts), CIF)
