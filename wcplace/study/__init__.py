"""Many placements at once: curves against the budget, and experiments on random traffic."""
