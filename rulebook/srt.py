"""What identifies a sectional running time (1.4.3, 1.4.6). No Django."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from urllib.parse import urlencode

from rulebook.content import Content, Kind
from rulebook.notation import half_minutes

ENDS = ("stop", "pass")
_COLUMNS = ("From", "To", "Line", "Timing load", "Movement", "Minutes")


def load_name(*fields: str) -> str:
    """Bplan's traction, trailing load, speed and RA or gauge as one: `66/1600/60/H`, `158//90`."""
    return "/".join(" ".join(field.upper().split()) for field in fields).rstrip("/")


@dataclass(frozen=True)
class SrtKey:
    origin: str
    destination: str
    line: str
    timing_load: str
    starts: str
    ends: str

    def __post_init__(self) -> None:
        # Typed keys must meet: `Ely ` and `ELY` are one place.
        for name in ("origin", "destination", "line", "timing_load"):
            object.__setattr__(self, name, " ".join(getattr(self, name).upper().split()))
        object.__setattr__(self, "timing_load", load_name(*self.timing_load.split("/")))

    def __str__(self) -> str:
        line = f", line {self.line}" if self.line else ""
        return f"{self.link}{line}, load {self.timing_load}, {self.movement}"

    @property
    def link(self) -> str:
        return f"{self.origin} to {self.destination}"

    @property
    def movement(self) -> str:
        return f"{self.starts} to {self.ends}"

    @property
    def query(self) -> str:
        """The key as a query string."""
        return urlencode(self.as_dict())

    def as_row(self, seconds: int | None) -> Content:
        """Present the running time as a row of section 5.1, to be shown like an entry."""
        value = "" if seconds is None else half_minutes(seconds)
        return Content(
            Kind.ROW,
            (self.origin, self.destination, self.line, self.timing_load, self.movement, value),
            section="5.1",
            section_title="Sectional Running Times",
            location=self.link,
            columns=_COLUMNS,
            seconds=seconds,
        )

    def named_link(self, names: Mapping[str, str]) -> str:
        """`names` has the name of each TIPLOC."""
        return f"{names[self.origin]} to {names[self.destination]}"

    def as_named_row(self, seconds: int | None, names: Mapping[str, str]) -> Content:
        """Return the row with its places named. Each keeps its TIPLOC, as places share names."""
        row = self.as_row(seconds)
        ends = (_labelled(end, names[end]) for end in row.cells[:2])
        return replace(row, location=self.named_link(names), cells=(*ends, *row.cells[2:]))

    def as_dict(self) -> dict[str, str]:
        return asdict(self)


def with_place_names(*rows: Content | None, link_name: str = "") -> list[Content | None]:
    """Name the From and To places in the rows of one running time. Other entries are left alone.

    Stored rows hold bare TIPLOCs. The names come from `link_name` or else from a row's heading,
    such as `Ely to March`, so that a page of many running times needs no query for them.
    """
    srts = [row for row in rows if row and row.columns == _COLUMNS]
    headings = [row.location for row in srts if row.location != " to ".join(row.cells[:2])]
    names = (link_name or next(iter(headings), "")).split(" to ")
    if len(names) != 2:
        return list(rows)
    return [
        replace(row, cells=(*map(_labelled, row.cells, names), *row.cells[2:]))
        if row and row in srts
        else row
        for row in rows
    ]


def _labelled(tiploc: str, name: str) -> str:
    is_named = tiploc == name or tiploc.startswith(f"{name} (")
    return tiploc if is_named else f"{name} ({tiploc})"
