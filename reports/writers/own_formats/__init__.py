"""punchplan's own JSON."""
