"""For each kind of result: its document, its JSON fields and its CSV rows."""
