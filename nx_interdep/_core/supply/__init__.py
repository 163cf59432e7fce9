"""The supply model's numbered system, and its results."""
