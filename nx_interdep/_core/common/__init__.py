"""Arrays, budgets, results, the clock and the workers."""
