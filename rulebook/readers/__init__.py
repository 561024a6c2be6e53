"""The readers that turn a rule book's file into entries. No Django."""
