"""General graph formats, wcplace's own files, and the networks that need no file."""
