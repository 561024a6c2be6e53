"""What was read from an upload, and the checking of it by a person."""
