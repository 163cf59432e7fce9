"""The cheapest attack that leaves nothing above a cap, by moves that never run a cascade."""
