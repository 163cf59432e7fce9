"""Read a MATPOWER case: split it into statements, follow them, and build the system."""
