"""Choosing among candidate projects: `selection` for the most profit, and `tradeoff` for three objectives."""
