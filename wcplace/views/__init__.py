"""Results as people read them: terminal text, pictures and the HTML page."""
