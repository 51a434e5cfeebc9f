"""Activities that may be interrupted, and resumed in another mode (Afshar-Nadjafi)."""
