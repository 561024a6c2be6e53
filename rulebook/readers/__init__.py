"""Rule-book files to entries. No Django."""
