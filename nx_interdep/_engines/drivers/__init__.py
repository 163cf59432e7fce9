"""What no model owns: minimising, sharing a search among workers, and defence."""
