"""Pages for cycles and for each route's revision."""
