"""Turning decided changes into the next edition, with its commentary."""
