"""One module for each section of the API reference. Docstrings here are shown on that page."""
