"""Which column holds what."""

from collections.abc import Mapping

from proposals.methodology.faults import BadInput, Fault
from tprflow.files.table import AsAbove, Column, Heading, Table, match_columns

ACTUAL = ("arrival", "departure", "pass")


def _times(qualifiers: tuple[str, ...], *words: str) -> tuple[str, ...]:
    return tuple(
        name
        for qualifier in qualifiers
        for word in words
        for name in (f"{qualifier} {word}", f"{word} {qualifier}", f"{qualifier} {word} time")
    )


_ACTUAL = ("actual", "act", "observed", "recorded", "measured", "at", "")
_PLANNED = ("planned", "plan", "wtt", "working", "booked", "scheduled", "sched", "timetabled")
_PUBLIC = ("public", "gbtt", "advertised")
_ARRIVAL = ("arrival", "arr", "arrive", "arrived", "arrives")
_DEPARTURE = ("departure", "dep", "depart", "departed", "departs")
_PASS = ("pass", "passing", "passed")


def _clock(key: str, label: str, *synonyms: str) -> Heading:
    return Heading(key, label, synonyms, is_time_of_day=True)


# The short names are those of Darwin and TRUST. Working times come before public ones.
ROLES = (
    Heading(
        "train",
        "Train",
        (
            *("train id", "rid", "uid", "train uid", "headcode", "train headcode", "service"),
            *("train number", "train no", "reporting number", "service id"),
        ),
        as_above=AsAbove.ANYWHERE,
    ),
    Heading(
        "date",
        "Date",
        ("run date", "service date", "date of service", "ssd", "day"),
        as_above=AsAbove.ANYWHERE,
    ),
    Heading(
        "place",
        "Place",
        (
            *("location", "tiploc", "tpl", "timing point", "station", "stanox", "crs"),
            *("location name", "station name", "from", "from location", "from tiploc"),
        ),
        as_above=AsAbove.LEADING,
    ),
    _clock("arrival", "Actual arrival", "ata", "actual ta", *_times(_ACTUAL, *_ARRIVAL)),
    _clock("departure", "Actual departure", "atd", "actual td", *_times(_ACTUAL, *_DEPARTURE)),
    _clock("pass", "Actual pass", "atp", *_times(_ACTUAL, *_PASS)),
    _clock(
        "planned_arrival",
        "Planned arrival",
        *("wta", *_times(_PLANNED, *_ARRIVAL), "pta", "gbtt pta", *_times(_PUBLIC, *_ARRIVAL)),
    ),
    _clock(
        "planned_departure",
        "Planned departure",
        *("wtd", *_times(_PLANNED, *_DEPARTURE), "ptd", "gbtt ptd", *_times(_PUBLIC, *_DEPARTURE)),
    ),
    _clock("planned_pass", "Planned pass", "wtp", *_times(_PLANNED, *_PASS)),
    Heading(
        "duration",
        "Measured duration",
        (
            *_times(("actual", "measured", "observed", ""), "dwell", "running time", "run time"),
            *("measured", "measured time", "observed", "observed time", "time taken", "taken"),
            *("seconds", "secs", "minutes", "mins"),
        ),
        unit="seconds",
    ),
    Heading(
        "to",
        "End of the link",
        ("to location", "to tiploc", "next location"),
        as_above=AsAbove.LEADING,
    ),
    Heading("link_type", "Stop or pass at each end", ("type", "stop/pass")),
)

_FOR_DURATIONS = ("place", "duration", "to", "link_type")
_LABELS = {role.key: role.label for role in ROLES}


def suggest_columns(table: Table) -> dict[str, str]:
    """The letter of the likeliest column for each role that has one, for a person to confirm."""
    found = match_columns(table, ROLES)
    has_journeys = "train" in found and "place" in found and found.keys() & set(ACTUAL)
    if "duration" in found and not has_journeys:
        kept = _FOR_DURATIONS if "to" in found else _FOR_DURATIONS[:2]
        return {key: letter for key, letter in found.items() if key in kept}
    return {key: letter for key, letter in found.items() if key not in _FOR_DURATIONS[1:]}


def resolve(table: Table, letters: Mapping[str, str]) -> dict[str, Column]:
    """The columns of a mapping, or `BadInput` with every fault by role."""
    by_letter = {column.letter: column for column in (*table.columns, *table.taken.values())}
    chosen = {key: letter.strip().upper() for key, letter in letters.items() if letter}
    faults, taken = [], dict[str, str]()
    for key, letter in chosen.items():
        if key not in _LABELS:
            faults.append(Fault(key, f"There is no such role. Use {', '.join(_LABELS)}."))
        elif letter not in by_letter:
            faults.append(Fault(key, f"The table has nothing in column {letter}."))
        elif (other := taken.setdefault(letter, key)) != key:
            faults.append(Fault(key, f"Column {letter} is already “{_LABELS[other]}”."))
    if faults := faults + _lacking(chosen):
        raise BadInput(faults)
    return {key: by_letter[letter] for key, letter in chosen.items()}


def _lacking(chosen: Mapping[str, str]) -> list[Fault]:
    has_times = bool(chosen.keys() & set(ACTUAL))
    if "duration" in chosen and has_times:
        return [Fault("duration", "Choose a measured duration or actual times, not both.")]
    if "duration" in chosen:
        needed = ["place"] * ("to" in chosen)
    elif has_times:
        # Arrivals and departures give dwells even where the trains are not named.
        needed = ["place"] + ["train"] * (not {"arrival", "departure"} <= chosen.keys())
    else:
        return [Fault("arrival", "Choose the columns of actual times, or of a measured duration.")]
    return [
        Fault(key, f"Choose the column for “{_LABELS[key]}”.")
        for key in needed
        if key not in chosen
    ]
