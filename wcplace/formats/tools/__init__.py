"""The files of other network planning tools."""
