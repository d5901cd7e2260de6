"""Files in and out: one module for each format, on shared decoding, parsing and checking."""
