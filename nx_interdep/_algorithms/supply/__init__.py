"""The public functions of the supply model."""
