"""The mutual model's numbered system, and its results."""
