"""What identifies a sectional running time (1.4.3, 1.4.6). No Django."""

from dataclasses import asdict, dataclass
from urllib.parse import urlencode

from rulebook.content import Content, Kind
from rulebook.notation import half_minutes

ENDS = ("stop", "pass")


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
        """As it is carried in an address."""
        return urlencode(self.as_dict())

    def as_row(self, seconds: int | None) -> Content:
        """As it is shown beside entries, in the section of the book that refers to SRTs."""
        value = "" if seconds is None else half_minutes(seconds)
        return Content(
            Kind.ROW,
            (self.origin, self.destination, self.line, self.timing_load, self.movement, value),
            section="5.1",
            section_title="Sectional Running Times",
            location=self.link,
            columns=("From", "To", "Line", "Timing load", "Movement", "Minutes"),
            seconds=seconds,
        )

    def as_dict(self) -> dict[str, str]:
        return asdict(self)
