"""Which projects to run, in which modes and when, for the most profit (Sajadi and Pourdehghan)."""
