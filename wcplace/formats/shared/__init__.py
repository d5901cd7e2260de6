"""What every format uses: the open file, the builders that check what was read, and writing."""
