"""Headways (1.5.1 to 1.5.4)."""

from collections.abc import Iterator
from fractions import Fraction

from proposals.methodology.calculator import Calculator
from proposals.methodology.calculators.sums import UPLIFT, rounding_steps
from proposals.methodology.drawings import Drawing, Part, Parts, SignalSections, Stretch
from proposals.methodology.faults import Fault
from proposals.methodology.inputs import Given, Input, Type, basis, exact
from proposals.methodology.result import Derived, Step, Working, seconds
from proposals.methodology.rounding import up, whole
from rulebook.content import Kind

_METRES_A_SECOND_AT_1_MPH = Fraction("1609.344") / 3600
_BY_DISTANCE = basis("multiple_aspect", "two_aspect")
_DISTANT = "Second train runs from the distant signal"
_OFFSET = "Offset from signal to timing point"

# What a part of the headway is, its clause, and its exact time.
_Term = tuple[str, str, int | Fraction]


def _work(given: Given) -> Working:
    measured = given["basis"] == "measured"
    terms = [
        *(_measured(given) if measured else _from_distances(given)),
        ("System reset", "1.5.1", given["reset_s"]),
        ("Second train sights the signal", "1.5.1", given["sighting_s"]),
        ("Starting allowance", "1.5.4", given["starting_allowance_s"]),
        ("First train stops before the signal clears", "1.5.4", given["intermediate_stop_s"]),
    ]
    terms = [term for term in terms if term[2]]
    technical = whole(sum(time for _, _, time in terms))
    planning = up(technical) + given["uplift_s"]
    stopping = bool(given["starting_allowance_s"] or given["intermediate_stop_s"])
    drawing: Drawing = (
        Parts(tuple(Part(text, int(time)) for text, _, time in terms), technical, planning)
        if measured
        else _sections(given)
    )
    warnings = ("With two-aspect signals, planning as absolute block may be better (1.5.1).",)
    return Working(
        (Derived("Stopping headway" if stopping else "Non-stop headway", technical, planning),),
        (
            *(Step(text, clause, seconds(time)) for text, clause, time in terms),
            Step("Technical headway, to the nearest second", "1.5.1", seconds(technical)),
            *rounding_steps(technical, "1.5.3", given["uplift_s"]),
        ),
        warnings if given["basis"] == "two_aspect" else (),
        drawing=drawing,
    )


def _measured(given: Given) -> Iterator[_Term]:
    yield "First train clears the overlap, as measured", "1.5.1", given["measured_s"]
    yield _DISTANT, "1.5.1", given["distant_s"]
    yield _OFFSET, "1.5.3", given["offset_s"]


def _from_distances(given: Given) -> Iterator[_Term]:
    mph = given["speed_mph"]
    speed = exact(mph) * _METRES_A_SECOND_AT_1_MPH
    sections, overlap, train = given["distances_m"], given["overlap_m"], given["train_length_m"]
    total = sum(map(exact, [*sections, overlap, train]), Fraction())
    text = (
        f"First train clears {' + '.join(map(str, sections))} m between signals, {overlap} m of "
        f"overlap and its own {train} m: {float(total):.10g} m at {mph} mph"
    )
    yield text, "1.5.1", total / speed
    for key, label, clause in (("distant_m", _DISTANT, "1.5.1"), ("offset_m", _OFFSET, "1.5.3")):
        if metres := given.get(key):
            yield f"{label}: {metres} m at {mph} mph", clause, exact(metres) / speed


def _sections(given: Given) -> SignalSections:
    sections = given["distances_m"]
    stretches = (
        Stretch("Offset", "offset", given["offset_m"]),
        Stretch("From the distant signal", "distant", given.get("distant_m", 0)),
        *(Stretch(f"Section {at}", "section", metres) for at, metres in enumerate(sections, 1)),
        Stretch("Overlap", "overlap", given["overlap_m"]),
        Stretch("Train", "train", given["train_length_m"]),
    )
    drawn = tuple(stretch for stretch in stretches if stretch.metres)
    return SignalSections(drawn, min(len(sections) + 1, 4), given["speed_mph"])


def _check(given: Given) -> Iterator[Fault]:
    sections = len(given.get("distances_m") or ())
    if given["basis"] == "two_aspect" and sections > 1:
        yield Fault(
            "distances_m", "Two-aspect signalling has one section to clear. Give only that."
        )
    if given["basis"] == "multiple_aspect" and sections == 1:
        yield Fault(
            "distances_m",
            "Give two sections for three-aspect signalling or three for four-aspect. "
            "For two-aspect, give the distance from the distant signal too.",
        )


HEADWAY = Calculator(
    slug="headway",
    title="Headway",
    purpose="Find how closely one train can follow another and still see green signals.",
    clause="1.5",
    kind=Kind.HEADWAY,
    inputs=(
        Input(
            "basis",
            "Work from",
            Type.CHOICE,
            choices={
                "multiple_aspect": "Three- or four-aspect signal distances",
                "two_aspect": "Two-aspect signal distances",
                "measured": "A measured or modelled time",
            },
        ),
        Input(
            "distances_m",
            "Distance between signals",
            Type.DISTANCE,
            "Three sections for four-aspect, two for three-aspect, one for two-aspect.",
            required=True,
            table="Signal sections",
            when=_BY_DISTANCE,
            above_zero=True,
        ),
        Input(
            "distant_m",
            "Distance from the distant signal",
            Type.DISTANCE,
            "To the stop signal that it repeats.",
            required=True,
            when=basis("two_aspect"),
            above_zero=True,
        ),
        Input(
            "overlap_m",
            "Overlap",
            Type.DISTANCE,
            "Beyond the last signal.",
            required=True,
            when=_BY_DISTANCE,
        ),
        Input(
            "train_length_m",
            "Train length",
            Type.DISTANCE,
            "Of the first train.",
            required=True,
            when=_BY_DISTANCE,
            above_zero=True,
        ),
        Input(
            "speed_mph",
            "Speed",
            Type.SPEED,
            "Held throughout. If it varies, use a measured time.",
            required=True,
            when=_BY_DISTANCE,
            above_zero=True,
        ),
        Input("offset_m", _OFFSET, Type.DISTANCE, default=0, when=_BY_DISTANCE),
        Input(
            "measured_s",
            "Time to clear",
            Type.TIME,
            "From the first train passing the signal until its rear clears the last overlap.",
            required=True,
            when=basis("measured"),
            above_zero=True,
        ),
        Input(
            "distant_s",
            "Time from the distant signal",
            Type.TIME,
            "For two-aspect signalling only.",
            default=0,
            when=basis("measured"),
        ),
        Input("offset_s", _OFFSET, Type.TIME, default=0, when=basis("measured")),
        Input("reset_s", "System reset time", Type.TIME, default=4),
        Input("sighting_s", "Sighting time", Type.TIME, default=9),
        Input(
            "starting_allowance_s",
            "Starting allowance",
            Type.TIME,
            "For a stopping headway: the stop-to-pass time less the pass-to-pass time.",
            default=0,
        ),
        Input(
            "intermediate_stop_s",
            "Time lost to a stop on the way",
            Type.TIME,
            "Braking, dwell and starting, if the first train calls before the signal clears.",
            default=0,
        ),
        UPLIFT,
    ),
    work=_work,
    check=_check,
)
