"""Signing in, and the admin's pages for people, organisations and the outbox."""
