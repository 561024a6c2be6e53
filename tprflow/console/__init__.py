"""The admin's pages for people, organisations and the outbox."""
