"""Experiments on random traffic: their trials, where those run, and their checkpoints."""
