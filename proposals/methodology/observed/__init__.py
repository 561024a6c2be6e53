"""Working out the mean of each dwell and link from observed times (1.4.13, 1.8.6)."""

from proposals.methodology.observed.columns import ROLES, suggest_columns
from proposals.methodology.observed.feed import dwell_inputs, srt_inputs
from proposals.methodology.observed.samples import REASONS
from proposals.methodology.observed.summary import Summary, summarise

__all__ = [
    "REASONS",
    "ROLES",
    "Summary",
    "dwell_inputs",
    "srt_inputs",
    "suggest_columns",
    "summarise",
]
