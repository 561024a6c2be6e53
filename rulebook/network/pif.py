"""Reading Bplan's Public Interface Format, and writing its TLK rows. No Django."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import lru_cache

from rulebook.network.names import fold
from rulebook.srt import SrtKey, load_name
from tprflow.errors import Refused

ENCODING = "cp1252"

# What identifies a record comes first. Dates are ISO text, which is how they are stored.
Values = tuple[str | int | None, ...]
Record = tuple[str, str, Values]

RECORD = re.compile(r'"?(PIF|TLD|LOC|NWK|TLK)"?\t')

_ENDS = {"0": "stop", "-1": "pass"}
_LONGEST_NAME = 100  # Bplan allows 32, and PostgreSQL cannot index thousands
_COUNTED_ONLY = ("PIF", "REF", "PLT")
_remembered = lru_cache(maxsize=2**15)  # a national file repeats a few thousand values


class Reader:
    """Yields the type, action and values of each LOC, NWK, TLD and TLK, and counts every type.

    `promised` is how many records of each type the trailer says that the file has.
    """

    def __init__(self, lines: Iterable[str]) -> None:
        self._lines = lines
        self.counts: Counter[str] = Counter()
        self.promised: dict[str, int] = {}

    def __iter__(self) -> Iterator[Record]:
        for number, line in enumerate(self._lines, start=1):
            fields = line.replace("\N{NO-BREAK SPACE}", " ").split("\t")
            if line.startswith('"'):  # as a spreadsheet may save it
                fields = [field.strip('"') for field in fields]
            kind = fields[0].strip()
            if kind in _LAYOUTS:
                try:
                    yield _record(kind, fields)
                except ValueError as fault:
                    raise Refused(f"Line {number}: {fault}.") from None
            elif kind == "PIT":
                self.promised = _trailer(fields)
            elif not line.strip("\t \x1a"):
                continue
            elif kind not in _COUNTED_ONLY and not (self.counts and _is_another_type(fields)):
                raise Refused(
                    f"Line {number} is not a Bplan record. It begins “{line[:20].strip()}”, where "
                    "a type such as LOC or TLK and then a tab should be."
                )
            self.counts[kind] += 1
        if not self.counts.keys() & _LAYOUTS.keys():
            raise Refused("There are no LOC, NWK, TLD or TLK records in it.")

    def doubt(self) -> str:
        """Once the file has been read, say why it may be incomplete, if it shows any sign."""
        if not self.counts["PIT"]:
            return "It has no trailer, so it may have been cut short." if self.counts["PIF"] else ""
        for kind in _LAYOUTS:
            found = self.counts[kind]
            if found and kind not in self.promised:
                return f"Its trailer does not count the {kind} records, so some may be missing."
            if (promised := self.promised.get(kind, 0)) != found:
                return f"Its trailer counts {promised:,} {kind} records, but it has {found:,}."
        return ""


def tlk_row(key: SrtKey, seconds: int, start: date, end: date | None, action: str = "A") -> str:
    traction, trailing, speed, gauge = [*key.timing_load.split("/", 3), "", "", ""][:4]
    codes = {word: code for code, word in _ENDS.items()}
    fields = [
        *("TLK", action, key.origin, key.destination, key.line.ljust(3)),
        *(traction, trailing.ljust(5), speed, gauge.ljust(1)),
        *(codes.get(one, one) for one in (key.starts, key.ends)),
        f"{start:%d-%m-%Y} 00:00:00",
        f"{end:%d-%m-%Y} 23:59:59" if end else "",
        f"+{seconds // 60:02}'{seconds % 60:02}",
        "",
    ]
    return "\t".join(fields) + "\r\n"


def _trailer(fields: list[str]) -> dict[str, int]:
    """Each type is followed by its numbers of additions, changes and deletions."""
    groups = re.findall(r"\b([A-Z]{3})((?:\s+[0-9]{1,12}\b)+)", " ".join(fields[1:]))
    return {kind: sum(map(int, numbers.split()[:3])) for kind, numbers in groups}


def _is_another_type(fields: list[str]) -> bool:
    return len(fields) > 1 and bool(re.fullmatch(r"[A-Z]{3}", fields[0]))


def _record(kind: str, fields: list[str]) -> Record:
    needed, read = _LAYOUTS[kind]
    action = fields[1].strip() if len(fields) > 1 else ""
    if action == "D":  # it need only say which record
        fields += [""] * needed
    if len(fields) < needed:
        raise ValueError(f"every {kind} record needs {needed} fields, and this has {len(fields)}")
    if action not in ("A", "C", "D"):
        raise ValueError(f"the action is “{action[:20]}”, not A, C or D")
    return kind, action, read(fields)


def _location(fields: list[str]) -> Values:
    name = fields[3].strip()
    if len(name) > _LONGEST_NAME:
        raise ValueError(f"the name “{name[:20]}…” is longer than {_LONGEST_NAME} characters")
    return _tiploc(fields[2]), name, fold(name)


def _timing_load(fields: list[str]) -> Values:
    described = (fields[6].strip(), fields[7].strip().upper(), fields[8].strip().upper())
    return _load(*fields[2:6]), *described, _number(fields[9], "limiting speed")


def _link(fields: list[str]) -> Values:
    return (
        *(_tiploc(fields[2]), _tiploc(fields[3]), _line(fields[4])),
        *(_start(fields[6]), _day(fields[7]), _number(fields[10], "distance")),
    )


def _running_time(fields: list[str]) -> Values:
    return (
        _tiploc(fields[2]),
        _tiploc(fields[3]),
        _line(fields[4]),
        _load(*fields[5:9]),
        _end(fields[9]),
        _end(fields[10]),
        _start(fields[11]),
        _day(fields[12]),
        None if fields[1].strip() == "D" else _seconds(fields[13]),
    )


_LAYOUTS: dict[str, tuple[int, Callable[[list[str]], Values]]] = {
    "LOC": (5, _location),
    "TLD": (10, _timing_load),
    "NWK": (11, _link),
    "TLK": (14, _running_time),
}


def _code(text: str, what: str, longest: int, *, needed: bool = True) -> str:
    code = " ".join(text.upper().split())
    if needed and not code:
        raise ValueError(f"the {what} is missing")
    if len(code) > longest:
        raise ValueError(f"the {what} “{code[:20]}…” is longer than {longest} characters")
    return code


@_remembered
def _tiploc(text: str) -> str:
    return _code(text, "TIPLOC", 80)


@_remembered
def _line(text: str) -> str:
    return _code(text, "line", 20, needed=False)


@_remembered
def _load(*fields: str) -> str:
    return _code(load_name(*fields), "timing load", 60)


@_remembered
def _end(text: str) -> str:
    """A particular speed is kept as it is, so that it is never taken for a stop or a pass."""
    if not re.fullmatch(r"-1|[0-9]{1,3}", text.strip()):
        raise ValueError(f"the entry or exit “{text[:20]}” is not 0, -1 or a speed")
    return _ENDS.get(str(int(text)), str(int(text)))


def _number(text: str, what: str) -> int | None:
    if not re.fullmatch(r"(-?[0-9]{1,9})?", text.strip()):
        raise ValueError(f"the {what} “{text[:20]}” is not a whole number")
    return int(text) if text.strip() else None


@_remembered
def _day(text: str) -> str | None:
    if not text.strip():
        return None
    found = re.fullmatch(r"(\d\d?)[-/](\d\d?)[-/](\d{4})( \d\d?:\d\d(:\d\d)?)?", text.strip())
    try:
        return date(*(int(found[part]) if found else 0 for part in (3, 2, 1))).isoformat()
    except ValueError:
        raise ValueError(f"“{text[:20]}” is not a date like 31-12-2023 00:00:00") from None


@_remembered
def _start(text: str) -> str:
    if day := _day(text):
        return day
    raise ValueError("the start date is missing")


@_remembered
def _seconds(text: str) -> int:
    if found := re.fullmatch(r"\+? *(\d{1,4})['’]([0-5]\d)", text.strip()):
        return int(found[1]) * 60 + int(found[2])
    raise ValueError(f"the running time “{text[:20]}” is not written like +04'30")
