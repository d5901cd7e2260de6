"""Bytes to text, and text to trees or rows. Knows nothing about networks."""
