"""The methods, which get from routed traffic to sites and wavelengths. See ``methods.py``."""
