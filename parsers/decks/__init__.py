"""FORTRAN card decks, the input of programs P1 and P2."""
