"""Pages for a case and its actions."""
