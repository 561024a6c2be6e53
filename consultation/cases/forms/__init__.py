"""Forms for the actions on a case."""
