"""Routes for demands that have none: shortest, through given nodes, or balanced."""
