import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    what: str
    measured: float
    unit: str
    target: float
    at_least: bool = False

    def __str__(self):
        met = self.measured >= self.target if self.at_least else self.measured <= self.target
        target = f"{'≥' if self.at_least else '≤'} {self.target:g}"
        verdict = "met" if met else "MISSED"
        return f"{self.what:<62}{self.measured:>9.2f} {self.unit:<3} {target:<8}{verdict}"


def seconds(function, *arguments, **options):
    started = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - started
