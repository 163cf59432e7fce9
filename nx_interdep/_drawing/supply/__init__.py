"""Pictures of the supply model."""
