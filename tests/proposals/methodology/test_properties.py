import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from proposals.methodology.calculators import CALCULATORS, calculate
from proposals.methodology.cumulative import round_run
from proposals.methodology.faults import BadInput
from proposals.methodology.inputs import Type
from proposals.methodology.rounding import nearest

quick = settings(max_examples=40, deadline=None)
each_calculator = pytest.mark.parametrize("calculator", CALCULATORS.values(), ids=CALCULATORS)
links = st.lists(st.integers(0, 50) | st.integers(0, 900), min_size=1, max_size=12)
junk = st.sampled_from(
    [
        None,
        "",
        "x",
        "\ud800",
        "½",
        "1e9",
        -1,
        0,
        30,
        1e308,
        float("inf"),
        True,
        {},
        [[1]],
        [30, "?"],
    ]
)


def answers(asked):
    if asked.half_minutes or asked.key == "current_s":
        return st.sampled_from([30, 60, 150] + [45] * (not asked.half_minutes))
    return {
        Type.TIME: st.integers(1, 400),
        Type.CHOICE: st.sampled_from(["pass_pass"] if asked.is_list else [*asked.choices] or [""]),
        Type.YES_NO: st.booleans(),
        Type.TEXT: st.uuids().map(str),
    }.get(asked.type, st.floats(0.5, 100))


@st.composite
def sound_inputs(draw, calculator):
    raw, rows = {}, draw(st.integers(2, 4))
    for asked in calculator.inputs:
        if asked.applies(raw):
            size = 1 if raw.get("basis") == "two_aspect" else rows
            column = st.lists(answers(asked), min_size=size, max_size=size)
            raw[asked.key] = draw(column if asked.is_list else answers(asked))
    return raw


@each_calculator
@quick
@given(data=st.data())
def test_a_planning_value_is_half_minutes_keeps_its_floor_and_can_be_repeated(calculator, data):
    result = calculator.run(data.draw(sound_inputs(calculator)))
    for value in result.values:
        assert value.planning_s % 30 == 0
        assert value.planning_s >= (value.technical_s if result.has_floor else 0)
    stored = json.loads(json.dumps(result.as_dict(), allow_nan=False))
    assert calculator.run(stored["inputs"]).as_dict() == stored
    inputs = {asked.key: asked for asked in calculator.inputs}
    echoed = {
        key: list(map(inputs[key].echo, value)) if inputs[key].is_list else inputs[key].echo(value)
        for key, value in result.inputs.items()
    }
    assert calculator.run(echoed) == result


@each_calculator
@quick
@given(data=st.data())
def test_any_input_is_worked_out_or_refused(calculator, data):
    keys = st.sampled_from([asked.key for asked in calculator.inputs])
    raw = data.draw(sound_inputs(calculator)) | data.draw(st.dictionaries(keys, junk, max_size=2))
    with suppress(BadInput):
        calculator.run(raw).as_dict()


@pytest.mark.parametrize("method", ["carry", "tight"])
@settings(max_examples=200, deadline=None)
@given(technical=links)
def test_a_section_s_total_is_its_rounded_technical_total(method, technical):
    planning = round_run(technical, method)
    assert sum(planning) == nearest(sum(technical))
    assert all(link >= 0 and link % 30 == 0 for link in planning)


@quick
@given(technical=links)
def test_tight_rounding_is_never_adrift(technical):
    result = calculate("srt", {"technical_s": technical, "method": "tight"})
    assert not any(point.adrift for point in result.drawing.points)
