"""Stored files, and reading them as people save them."""
