"""The list of calculators, and the function that runs any of them."""

from proposals.methodology.calculator import Calculator
from proposals.methodology.calculators.absolute_block import ABSOLUTE_BLOCK
from proposals.methodology.calculators.between_trains import BETWEEN_TRAINS
from proposals.methodology.calculators.dwell import DWELL
from proposals.methodology.calculators.engineering import ENGINEERING_ALLOWANCE
from proposals.methodology.calculators.headway import HEADWAY
from proposals.methodology.calculators.junction_margin import JUNCTION_MARGIN
from proposals.methodology.calculators.reoccupation import PLATFORM_REOCCUPATION
from proposals.methodology.calculators.srt import SRT
from proposals.methodology.calculators.tasks import RUN_ROUND, TERMINAL_TIME, TURNROUND
from proposals.methodology.result import Result
from tprflow.errors import Refused

CALCULATORS: dict[str, Calculator] = {
    calculator.slug: calculator
    for calculator in (
        SRT,
        HEADWAY,
        ABSOLUTE_BLOCK,
        BETWEEN_TRAINS,
        JUNCTION_MARGIN,
        PLATFORM_REOCCUPATION,
        DWELL,
        TURNROUND,
        RUN_ROUND,
        TERMINAL_TIME,
        ENGINEERING_ALLOWANCE,
    )
}


def named(slug: str) -> Calculator:
    if slug not in CALCULATORS:
        raise Refused(f"There is no calculator {slug!r}. Choose from {', '.join(CALCULATORS)}.")
    return CALCULATORS[slug]


def calculate(slug: str, raw: object, *, drop_unused: bool = False) -> Result:
    """Run one calculator on raw inputs. See `Calculator.run`."""
    return named(slug).run(raw, drop_unused=drop_unused)
