"""Feedback sets: nodes that together lie on every cycle. ``solver.py`` is the way in.

This package works on a reduced multigraph whose vertices and edges are no longer the network's
nodes and links, and so it uses those words.
"""
