"""An admin's repairs: undoing an import, and merging or removing a route made by mistake."""
