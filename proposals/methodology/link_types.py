"""Stop or pass at each end of a link (1.4.6), as people write them."""

import re

from tprflow.errors import Refused

LINK_TYPES = {
    "pass_pass": "Pass to pass",
    "pass_stop": "Pass to stop",
    "stop_pass": "Stop to pass",
    "stop_stop": "Stop to stop",
}

_END = "(stopping|stops?|starts?|s|passing|pass|p)"


def read_end(text: str) -> str:
    """`stop` or `pass`."""
    if not re.fullmatch(_END, text.lower().removesuffix(".")):
        raise Refused(f"“{text[:40]}” is not stop or pass.")
    return "pass" if text[0] in "pP" else "stop"


def read_link_type(text: str) -> str:
    """A key of `LINK_TYPES`, from `Stop to pass`, `start-pass` or `S/P`."""
    if not (found := re.fullmatch(rf"{_END}[\W_]*(?:to|2)?[\W_]*{_END}", text[:40].lower())):
        raise Refused(f"“{text[:40]}” is not a type of link. Write it like stop to pass, or S/P.")
    return f"{read_end(found[1])}_{read_end(found[2])}"
