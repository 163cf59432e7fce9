"""The pair bound, which is strong for a small budget in a sparse system."""
