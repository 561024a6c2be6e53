"""PDFs with ruled tables."""
