"""The reports on a plan: rows under their summaries, on the calendar."""
