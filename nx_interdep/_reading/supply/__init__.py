"""Read a supply system: find its tables, then their columns, and then build it."""
