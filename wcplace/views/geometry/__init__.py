"""Where a map puts its nodes and their names. Importing either module loads NumPy."""
