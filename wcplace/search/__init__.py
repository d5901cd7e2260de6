"""The searches behind ``minimal`` and ``assign``. Importing any of them loads NumPy."""
