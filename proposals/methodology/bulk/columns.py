"""The columns of a sheet of SRTs, and its template."""

from tprflow.files.table import Heading

HEADINGS = (
    Heading("from", "From", ("from tiploc", "from location", "start location"), required=True),
    Heading("to", "To", ("to tiploc", "to location", "end location"), required=True),
    Heading("line", "Line", ("running line", "line code", "running line code")),
    Heading("timing_load", "Timing load", ("load", "tld", "traction"), required=True),
    Heading("start", "At start", ("entry", "start type", "from type", "stop or pass at start")),
    Heading("end", "At end", ("exit", "end type", "to type", "stop or pass at end")),
    Heading(
        "technical_s",
        "Technical (seconds)",
        ("technical", "technical value", "technical srt", "technical time", "trt"),
        required=True,
    ),
    Heading(
        "planning_s",
        "Planning (minutes)",
        ("planning", "planning value", "planning srt", "planned srt", "proposed", "proposed srt"),
    ),
    Heading(
        "current_s",
        "Current (minutes)",
        ("current", "current value", "current srt", "existing", "existing srt"),
    ),
    Heading("action", "Action", ("change",)),
    Heading("reason", "Reason", ("reason for departure", "reason for departing", "justification")),
    # In place of the two columns for the ends.
    Heading("type", "Type", ("link type", "srt type", "stop/pass", "stop or pass")),
)

TEMPLATE_HEADER = tuple(heading.label for heading in HEADINGS if heading.key != "type")
EXAMPLE_ROWS = (
    ("MRCH", "MRCHWJN", "", "158", "stop", "pass", "1:22", "", "1", "amend", ""),
    ("MRCHWJN", "WTLESEA", "", "158", "pass", "pass", "412", "", "", "add", ""),
    ("WTLESEA", "PBROE", "", "158", "pass", "stop", "5:41", "6", "", "add", "Approach control"),
)
