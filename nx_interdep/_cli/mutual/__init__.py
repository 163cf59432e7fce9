"""The subcommands of the mutual model."""
