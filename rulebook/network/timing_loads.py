"""Finding timing loads by name or description."""

from django.db.models import Q
from django.db.models.functions import Length

from rulebook.network.models import Srt, TimingLoad
from rulebook.network.places import unlabelled
from rulebook.srt import load_name
from tprflow import wording
from tprflow.errors import Refused

_MOST_NAMED = 6


def suggestions(typed: str, limit: int = 20) -> list[TimingLoad]:
    """Those whose name or description has every word. Names that begin so come first."""
    words = typed.split()[:8]
    if not words:
        return []
    every = Q(*(Q(name__icontains=word) | Q(description__icontains=word) for word in words))
    found = TimingLoad.current().filter(every).order_by(Length("name"), "name")
    return sorted(found, key=lambda load: not load.name.startswith(words[0].upper()))[:limit]


def resolve(text: str, *, allow_new: bool = False) -> str:
    """A load as `SrtKey` holds it, from its name, its description or enough of its fields.

    With no Bplan any text will do. `allow_new` also takes a name that no load resembles.
    """
    typed = unlabelled(text)
    name = load_name(*typed.split("/"))
    loads = list(TimingLoad.current().order_by("name"))
    if not loads or any(load.name == name for load in loads):
        return name
    parts = name.replace("/", " ").split()
    found = (
        [load for load in loads if load.description.upper().split() == typed.upper().split()]
        or [load for load in loads if _fields(load) == parts]
        or [load for load in loads if _fields(load)[: len(parts)] == parts]
    )
    if len(found) == 1:
        return found[0].name
    if found:
        raise Refused(f"“{typed}” could be {_some(found)}. Enter the name in brackets of one.")
    if allow_new or Srt.current().filter(timing_load=name).exists():
        return name
    near = suggestions(typed)
    advice = f" The nearest: {_some(near)}." if near else ""
    raise Refused(f"Bplan has no timing load called “{typed}”.{advice}")


def _fields(load: TimingLoad) -> list[str]:
    return load.name.replace("/", " ").split()


def _some(loads: list[TimingLoad]) -> str:
    more = len(loads) - _MOST_NAMED
    return wording.listing([*loads[:_MOST_NAMED], *[f"{more:,} more"] * (more > 0)])
