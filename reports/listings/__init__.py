"""Fixed-width listings, as a line printer would have made them."""
