"""The searches behind ``minimal`` and ``assign``. All but ``effort`` load NumPy."""
