"""Tools that all readers use: bytes to text, faults with their place, numbers and dates."""
