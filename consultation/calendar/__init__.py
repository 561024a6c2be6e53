"""Working days and timetable dates. No Django."""
