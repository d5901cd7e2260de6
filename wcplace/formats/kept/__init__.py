"""Lightpaths in service, read from an earlier plan or from an inventory."""
