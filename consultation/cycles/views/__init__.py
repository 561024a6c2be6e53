"""Pages for cycles and for each route's part in one."""
