"""The columns of a sheet of SRTs, and its template."""

from tprflow.files.table import AsAbove, Heading


def _places(*ends: str) -> tuple[str, ...]:
    nouns = ("tiploc", "location", "timing point", "station", "place")
    return tuple(name for end in ends for n in nouns for name in (f"{end} {n}", f"{n} {end}"))


def _times(*kinds: str) -> tuple[str, ...]:
    nouns = ("", "value", "srt", "time", "running time", "run time")
    return tuple(name for kind in kinds for n in nouns for name in (f"{kind} {n}", f"{n} {kind}"))


HEADINGS = (
    Heading(
        "from",
        "From",
        (*_places("from", "start", "origin"), "origin"),
        required=True,
        as_above=AsAbove.LEADING,
    ),
    Heading(
        "to",
        "To",
        (*_places("to", "end", "destination"), "destination"),
        required=True,
        as_above=AsAbove.LEADING,
    ),
    Heading("line", "Line", ("running line", "line code", "running line code")),
    Heading(
        "timing_load",
        "Timing load",
        ("load", "tld", "traction", "traction type", "class", "train class", "rolling stock"),
        required=True,
        as_above=AsAbove.ANYWHERE,
    ),
    Heading(
        "start",
        "At start",
        ("entry", "entry type", "start type", "from type", "stop or pass at start", "start"),
        required=True,
        unless="type",
    ),
    Heading(
        "end",
        "At end",
        ("exit", "exit type", "end type", "to type", "stop or pass at end", "end"),
        required=True,
        unless="type",
    ),
    Heading(
        "technical_s",
        "Technical (seconds)",
        (*_times("technical", "tech"), "trt", *_times("modelled", "calculated", "measured")),
        required=True,
        unit="seconds",
    ),
    Heading(
        "planning_s",
        "Planning (minutes)",
        _times("planning", "proposed", "proposed planning", "planned", "new", "revised", "rounded"),
        unit="minutes",
    ),
    Heading(
        "current_s",
        "Current (minutes)",
        _times("current", "current planning", "existing", "old", "present", "previous"),
        unit="minutes",
    ),
    Heading("action", "Action", ("change", "change type", "type of change")),
    Heading(
        "reason",
        "Reason",
        ("reasons", "reason for departure", "reason for departing", "justification", "rationale"),
        is_prose=True,
    ),
    # In place of the two columns for the ends.
    Heading("type", "Type", ("link type", "srt type", "stop/pass", "stop or pass", "movement")),
)

TEMPLATE_HEADER = tuple(heading.label for heading in HEADINGS if heading.key != "type")
EXAMPLE_ROWS = (
    ("MRCH", "MRCHWJN", "", "158", "stop", "pass", "1:22", "", "1", "amend", ""),
    ("MRCHWJN", "WTLESEA", "", "158", "pass", "pass", "412", "", "", "add", ""),
    ("WTLESEA", "PBROE", "", "158", "pass", "stop", "5:41", "6", "", "add", "Approach control"),
)
