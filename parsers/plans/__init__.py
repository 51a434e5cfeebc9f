"""Planners' formats, which read to a `Plan`: MS Project XML, MPX, Primavera XER and SDEF."""
