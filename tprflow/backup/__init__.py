"""Backups: the database and the files in one archive, which either kind of database can read."""
