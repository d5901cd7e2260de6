"""Thin wrappers around Numba and HiGHS, each imported only when it is first needed."""
