"""Read networks from files."""
