"""Checks a plan against the definition of validity. It shares no code with the solvers."""
