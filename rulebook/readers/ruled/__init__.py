"""What Word, PDF, Tabula and Markdown files share: rows whose cells are already divided."""
