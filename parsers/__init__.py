"""From bytes to the model: decoding, detection, and one module a format."""
