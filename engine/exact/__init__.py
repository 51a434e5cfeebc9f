"""A small constraint solver that learns from its failures (lazy clause generation).

It knows integers, sums and shared capacities, and nothing of projects. Every proof in punchplan's own
methods rests on it.
"""
