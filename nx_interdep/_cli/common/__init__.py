"""Flags and output that the subcommands share."""
