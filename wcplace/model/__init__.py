"""Networks, traffic, budgets and plans. Imports nothing else of wcplace."""
