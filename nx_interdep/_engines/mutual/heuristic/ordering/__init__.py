"""Orders of attack with a small area, by annealing when each node is attacked or cut off."""
