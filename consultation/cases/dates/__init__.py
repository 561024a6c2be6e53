"""The working-day calendar, when each timetable runs, and which edition is in force on a day."""
