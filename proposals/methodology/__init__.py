"""From technical value to planning value, by the National Rules. No Django."""
