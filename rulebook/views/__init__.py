"""Pages for reading, importing and managing rule books."""
