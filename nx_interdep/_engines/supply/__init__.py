"""The supply model: sources, demand, and needs between networks."""
