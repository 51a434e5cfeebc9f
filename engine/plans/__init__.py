"""Planners' plans in working time: the passes, their proof against stored dates, usage, and the period view."""
