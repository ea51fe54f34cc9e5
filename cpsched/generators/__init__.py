"""Seeded instances of our own."""
