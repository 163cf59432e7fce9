"""The public algorithms: a docstring, checks, and one call into an engine."""
