"""Ways to damage a sample, and what any parser must do with the result."""

import io
import json
import os
import re
import signal
import zipfile
from contextlib import contextmanager, suppress

import pytest
from hypothesis import HealthCheck, Phase, currently_in_test_context, note, settings
from hypothesis import strategies as st

from tprflow.errors import Refused

# FUZZ=50 tries fifty times as many examples, and different ones on each run.
FUZZ = int(os.environ.get("FUZZ") or 0)
# Of processor time, for work that takes milliseconds. It stops a hang; it measures nothing.
HANG_S = 10

ODD = [
    *("\0", "\t", "\n", "\r", "\f", "\x1a", "\x85", "\xa0", "\u2028", "\u202e", "\ufeff", "\u0301"),
    *("٣", "²", "３", "①", "½", "1⁄2", "ß", "İ", "ſ", "😀", "-", "+", "_", ".", ":", " ", "  "),
    *(",", ";", "|", '"', "'", "\\", "*", "**", "#", "(", ")", "{", "[", "<b>", "~~", "&#", "%"),
]
NUMBERS = [
    *("", "0", "-1", "00", "24", "60", "99", "999999", "2147483648", "9" * 25, "9" * 4400),
    *("1e999", "1E-9", "NaN", "inf", "0.5", "1,000", "1_0", " 1", "+1", "٣", "²", "D800"),
]


def tries(examples):
    return settings(
        max_examples=examples * (FUZZ or 1),
        derandomize=not FUZZ,
        database=None,
        deadline=None,
        phases=[Phase.explicit, Phase.generate],
        suppress_health_check=list(HealthCheck),
    )


def _cut(data, at, other, odd, number):
    return data[: at % (len(data) + 1)]


def _flip(data, at, other, odd, number):
    at %= len(data) or 1
    return data[:at] + bytes(byte ^ 1 << other % 8 for byte in data[at : at + 1]) + data[at + 1 :]


def _overwrite(data, at, other, odd, number):
    at %= len(data) + 1
    return data[:at] + odd + data[at + other % 4 :]


def _lose(data, at, other, odd, number):
    at %= len(data) + 1
    return data[:at] + data[at + other % 300 :]


def _stretch(data, at, other, odd, number):
    at %= len(data) + 1
    return data[:at] + (data[at : at + other % 4] or odd) * 3000 + data[at:]


def _renumber(data, at, other, odd, number):
    found = list(re.finditer(rb"\d+", data))
    start, end = found[at % len(found)].span() if found else (0, 0)
    return data[:start] + number + data[end:]


def _reword(data, at, other, odd, number):
    found = list(re.finditer(rb"\w+", data))
    start, end = found[at % len(found)].span() if found else (0, 0)
    return (
        data[:start] + (found[other % len(found)][0] if found and other % 2 else b"") + data[end:]
    )


def _shuffle(data, at, other, odd, number):
    """Drop a line, repeat it elsewhere, or swap it with another."""
    lines = data.splitlines(keepends=True) or [b""]
    how, at, other = (at + other) % 3, at % len(lines), other % len(lines)
    if how == 0:
        del lines[at]
    elif how == 1:
        lines.insert(other, lines[at])
    else:
        lines[at], lines[other] = lines[other], lines[at]
    return b"".join(lines)


# Hypothesis favours small numbers, which would keep all the damage at the top of a file.
_PLACES = st.integers(0, 2**16).map(lambda number: number * 7919)
_HARMS = st.lists(
    st.tuples(
        st.sampled_from([_flip, _overwrite, _renumber, _reword, _shuffle, _lose, _cut, _stretch]),
        _PLACES,
        _PLACES,
        st.sampled_from(ODD).map(str.encode),
        st.sampled_from(NUMBERS).map(str.encode),
    ),
    min_size=1,
    max_size=3,
)


def _harmed(data, harms):
    for harm, *how in harms:
        data = harm(data, *how)
    return data


def damaged(*samples):
    originals = [one.encode() if isinstance(one, str) else one for one in samples]
    return st.builds(_harmed, st.sampled_from(originals), _HARMS)


def mistyped(*samples):
    return damaged(*samples).map(lambda data: data.decode(errors="replace"))


def zipped(parts, packing=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, data in parts.items():
            archive.writestr(zipfile.ZipInfo(name), data, packing)
    return out.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def part_of(data, name):
    """None if damage has put it out of reach."""
    with suppress(Exception):
        return zipfile.ZipFile(io.BytesIO(data)).read(name)
    return None


def damaged_within(parts, *names):
    """A sound zip with one damaged part, which no checksum will catch."""
    return st.one_of(
        damaged(parts[name]).map(lambda data, name=name: zipped(parts | {name: data}))
        for name in names
    )


def assert_storable(value):
    """PostgreSQL takes no NUL, half a surrogate pair or NaN, in text or in JSON."""
    text = json.dumps(value, ensure_ascii=False, allow_nan=False, default=str)
    assert "\\u0000" not in text.replace("\\\\", "")
    text.encode()


@contextmanager
def _no_hang():
    before = signal.signal(signal.SIGVTALRM, lambda *_: pytest.fail("The parser hangs."))
    signal.setitimer(signal.ITIMER_VIRTUAL, HANG_S)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def read_or_refused(read, *arguments, **options):
    """The result, or None for a refusal that is a few sentences and not an echo of the file."""
    if currently_in_test_context():
        note(repr([one for one in arguments if isinstance(one, str | bytes)]))
    try:
        with _no_hang():
            return read(*arguments, **options)
    except Refused as refusal:
        message = str(refusal)
    assert re.search(r"[a-z]{2} [a-z]", message), message
    assert message.endswith((".", "?")), message
    assert len(message) < 2500, message[:200]
    return None


def is_in_order_within(some, whole):
    rest = iter(whole)
    return all(one in rest for one in some)
