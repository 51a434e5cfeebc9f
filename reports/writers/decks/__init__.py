"""FORTRAN card decks."""
