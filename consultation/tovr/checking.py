"""Checking a TOVR before it is sent: what bars it, which SRTs it lacks, and its options."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Any

from consultation.cases import timetables
from consultation.cases.filed import answers
from consultation.procedures.table import Procedure
from consultation.procedures.tovr import (
    OPTION_2,
    OPTION_3A,
    OPTION_3B,
    OPTIONS,
    REQUEST,
    STRAIGHT,
)
from consultation.tovr import forecast, points
from consultation.tovr.models import Tovr
from rulebook.network import journeys, places, timing_loads
from rulebook.network.journeys import Section, Status
from rulebook.srt import SrtKey
from tprflow import clock, wording
from tprflow.errors import Refused, require


@dataclass(frozen=True)
class Option:
    """`bar` says why it is not open to this TOVR."""

    procedure: Procedure
    finish: forecast.Finish
    bar: Refused | None
    warning: str


@dataclass(frozen=True)
class Findings:
    """`tovr` is not yet saved. `names` are by TIPLOC."""

    tovr: Tovr
    sections: list[Section]
    names: dict[str, str]
    options: list[Option]
    usual: Procedure

    @property
    def missing(self) -> list[SrtKey]:
        return list(dict.fromkeys(one.key for one in self.sections if not one.srt))


def check(given: Mapping[str, Any]) -> Findings:
    """`given` answers `procedures.tovr.REQUEST`."""
    said = answers.checked(REQUEST, given)
    tovr = Tovr(
        headcode=_headcode(said),
        is_permanent=said["service"] == "permanent",
        is_a4c=said["is_a4c"],
        starts_on=said["starts_on"],
        ends_on=_last_day(said),
        must_run_on=said["must_run_on"],
        stops=[],
    )
    if tovr.must_run_on and not tovr.starts_on <= tovr.must_run_on <= tovr.ends_on:
        raise Refused("The day it must run is outside the train's dates.", field="must_run_on")
    sections = [] if said["purpose"] == "remove" else _sections(tovr, said)
    lacks = any(not one.srt for one in sections)
    offered = OPTIONS if lacks else (STRAIGHT,)
    usual = OPTION_3B if tovr.must_run_on else OPTION_3A if tovr.is_a4c else OPTION_2
    return Findings(
        tovr,
        sections,
        places.names_of(one.place for one in tovr.points),
        [_option(one, tovr) for one in offered],
        usual if lacks else STRAIGHT,
    )


def lateness(tovr: Tovr, earliest: date | None, latest: date) -> str:
    runs = tovr.must_run_on or tovr.starts_on
    if runs < clock.today():
        return f"The day that the train was to run, {wording.day(runs)}, has passed."
    if earliest and earliest > runs:
        return f"It cannot finish before the train runs on {wording.day(runs)}."
    return f"It may finish after the train runs on {wording.day(runs)}." if latest > runs else ""


def _headcode(said: Mapping[str, Any]) -> str:
    headcode = "".join(said["headcode"].split()).upper()
    if not re.fullmatch(r"[0-9][A-Z][0-9]{2}", headcode):
        message = "A headcode is a digit, a letter and two digits, such as 6L45."
        raise Refused(message, field="headcode")
    if headcode[1] == "Z" and said["service"] == "permanent" and said["purpose"] != "remove":
        raise Refused(
            "A permanent service cannot have Z as its headcode's second character. Z is for "
            "special and short-term trains (1.13.1).",
            field="headcode",
        )
    return headcode


def _last_day(said: Mapping[str, Any]) -> date:
    """Also refuses dates outside the time in which a timetable can be varied (1.12.2)."""
    today, first = clock.today(), said["starts_on"]
    timetable = timetables.running_on(first)
    opens, ends = timetable.day_of("D-26"), timetable.last_day
    if today < opens:
        raise Refused(
            f"A TOVR for the {timetable} timetable can be made from D-26, {wording.day(opens)} "
            "(1.12.2).",
            field="starts_on",
        )
    last: date = said["ends_on"] or (ends if said["service"] == "permanent" else first)
    if max(today, last) > ends:
        tense = "ended" if today > ends else "ends"
        raise Refused(
            f"The {timetable} timetable {tense} on {wording.day(ends)}, and a TOVR cannot go "
            "beyond it (1.12.2).",
            field="starts_on" if today > ends else "ends_on",
        )
    if first < today:
        raise Refused(f"{wording.day(first)} has passed.", field="starts_on")
    return last


def _sections(tovr: Tovr, said: Mapping[str, Any]) -> list[Section]:
    typed = require(said["timing_load"], "Give the timing load.", field="timing_load")
    try:
        tovr.timing_load = timing_loads.resolve(typed, allow_new=said["is_new_load"])
    except Refused as refusal:
        raise Refused(str(refusal), field="timing_load") from None
    numbered = points.read(said["points"])
    tovr.stops = [[one.place, one.movement, one.line] for _, one in numbered]
    sections = journeys.check(tovr.points, tovr.timing_load, tovr.starts_on)
    faults = [
        f"Lines {first} and {second}: {_no_link(section)}"
        for ((first, _), (second, _)), section in zip(pairwise(numbered), sections, strict=True)
        if section.status is Status.NO_LINK
    ]
    if faults:
        raise points.refusal(faults)
    return sections


def _no_link(section: Section) -> str:
    if not section.lines:
        return f"Bplan has no link from {section.key.link}. Is a timing point left out?"
    lines = wording.listing(one or "an unnamed one" for one in section.lines)
    return f"Bplan has no line {section.key.line} from {section.key.link}. It has {lines}."


def _option(procedure: Procedure, tovr: Tovr) -> Option:
    bar = None
    if procedure == OPTION_3A and not tovr.is_a4c:
        bar = Refused("Option 3a is only for an A4C schedule (1.12.3).", field="is_a4c")
    if procedure == OPTION_3B and not tovr.must_run_on:
        message = "Option 3b needs the day on which the train must run (1.12.3)."
        bar = Refused(message, field="must_run_on")
    finish = forecast.if_sent_now(procedure)
    return Option(procedure, finish, bar, lateness(tovr, finish.earliest, finish.latest))
