"""Seeded random instances of each kind."""
