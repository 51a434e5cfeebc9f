"""CSV tables and workbooks: of activities, of candidate projects, and of results."""
