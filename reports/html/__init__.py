"""One self-contained page: inline style and SVG, no script, and nothing fetched."""
