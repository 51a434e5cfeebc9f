"""CSV tables and workbooks."""
