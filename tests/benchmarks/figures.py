import math
import time
from dataclasses import dataclass

HEADINGS = f"{'Work':<66}{'Measured':>13} {'Target':<8}{'':<8}Baseline"


@dataclass(frozen=True)
class Figure:
    """`baseline` is what a ratio is taken against, as measured in the same run."""

    what: str
    measured: float
    unit: str
    target: float
    at_least: bool = False
    baseline: str = ""

    def __str__(self):
        met = self.measured >= self.target if self.at_least else self.measured <= self.target
        target = f"{'≥' if self.at_least else '≤'} {self.target:g}"
        verdict = "met" if met else "MISSED"
        figure = f"{self.what:<66}{self.measured:>9.2f} {self.unit:<3}"
        return f"{figure} {target:<8}{verdict:<8}{self.baseline}".rstrip()


def seconds(function, *arguments, **options):
    started = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - started


def p95(times):
    """By nearest rank."""
    return sorted(times)[math.ceil(0.95 * len(times)) - 1]
