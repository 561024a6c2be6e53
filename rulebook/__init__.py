"""The rules as they stand: routes, entries, editions and sectional running times."""
