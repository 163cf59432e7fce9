"""Pictures of the mutual model."""
