"""The compiled exact search."""
