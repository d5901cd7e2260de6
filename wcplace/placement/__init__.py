"""Where converters go: the paper's two steps, the any-traffic schemes, and the minimal search."""
