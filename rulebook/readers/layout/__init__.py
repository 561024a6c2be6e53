"""Layout text, as `pdftotext -layout` writes it, to paragraphs and tables."""
