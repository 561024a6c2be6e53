"""Whole rule books as PDFs, and comparing editions."""
