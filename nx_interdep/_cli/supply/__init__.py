"""The subcommand ``supply``."""
