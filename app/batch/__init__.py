"""One runner for every reading command: finding inputs, working on them, and storing what comes of it."""
