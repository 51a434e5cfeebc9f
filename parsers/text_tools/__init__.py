"""What every reader stands on: bytes to text, faults with their place, numbers and dates."""
