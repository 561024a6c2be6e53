"""An installation of national size on PostgreSQL, and what is measured on it."""
