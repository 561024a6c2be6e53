"""Forms for a cycle's dates, for representations, and for the board."""
