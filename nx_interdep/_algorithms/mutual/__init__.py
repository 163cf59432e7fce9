"""The mutual model's public functions."""
