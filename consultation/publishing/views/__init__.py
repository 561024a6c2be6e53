"""Pages for publishing, and for what has been published."""
