"""Planners' formats: MS Project XML, Primavera XER and SDEF."""
