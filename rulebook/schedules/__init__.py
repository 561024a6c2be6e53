"""CIF train schedules: who runs where."""
