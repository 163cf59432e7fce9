"""What every engine and algorithm shares: the indexed system, results, time and progress."""
