"""A first look at what a new value would do to the loaded timetable."""

from rulebook.schedules.impact.pairs import of_headway, of_junction_margin
from rulebook.schedules.impact.report import Report, Row
from rulebook.schedules.impact.shortfalls import of_dwell, of_srt

__all__ = ["Report", "Row", "of_dwell", "of_headway", "of_junction_margin", "of_srt"]
