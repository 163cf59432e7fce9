"""A greedy start and annealing."""
