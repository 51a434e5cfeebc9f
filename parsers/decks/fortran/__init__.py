"""Reading cards as FORTRAN does: by FORMAT statement, or list-directed."""
