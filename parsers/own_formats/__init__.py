"""punchplan's own files: instances and plans in JSON, and schedules."""
