"""The forms for the steps of a case. Each module serves the view module of the same name."""
