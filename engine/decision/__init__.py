"""Choosing among alternatives, and comparing methods."""
