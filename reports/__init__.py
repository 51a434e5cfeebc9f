"""From the model and results to text: listings, tables, and a writer for each format."""
