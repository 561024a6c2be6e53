"""Adding many operators or people at once, from a pasted list or a spreadsheet."""
