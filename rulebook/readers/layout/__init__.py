"""Reading paragraphs and tables from layout text, as `pdftotext -layout` writes it."""
